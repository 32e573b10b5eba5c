"""`LabPlanner`: the algorithm `hare_and_tortoise` online, as results and mishaps are reported."""

from collections.abc import Iterable
from copy import deepcopy
from os import PathLike
from typing import Self

from pydantic import PositiveInt

from cpmodels.algorithms.lab import replanning
from cpmodels.algorithms.lab.dispatcher import Dispatcher, State
from cpmodels.algorithms.lab.hare_and_tortoise import CANDIDATES
from cpmodels.algorithms.lab.mixture_state import MixtureState
from cpmodels.algorithms.lab.resources import PlannedBatch
from cpmodels.base.display import html_paragraph
from cpmodels.base.errors import InputError, listed, located, quote
from cpmodels.base.numbers import Number, exact, show, whole_if_possible
from cpmodels.checking.checker import check
from cpmodels.checking.violation import Violation
from cpmodels.laboratory import planner_json as saved
from cpmodels.problems.batch_lab import BatchLab, Mixture
from cpmodels.problems.description import require_kind
from cpmodels.problems.objective import objective_value
from cpmodels.problems.resources import Absence
from cpmodels.results.entries import Batch
from cpmodels.results.result import Result
from cpmodels.results.schedule import Schedule
from cpmodels.solving.options import validated
from cpmodels.solving.run import checked_criteria
from cpmodels.translators.files.reading import as_path
from cpmodels.translators.files.text import read_text
from cpmodels.translators.files.writing import write_whole


class LabPlanner:
    """Plans a batch laboratory online, as the results of its experiments come in.

    Call `advance` to let time pass and `report` to give each awaited result, until the plan is
    `finished`. No call changes the past, and a call that is refused changes nothing.

    Args:
        lab: The laboratory and its products. It may have decision trees, but no limits.
        candidates: How many products, from the head of each priority order, a decision looks at.

    Attributes:
        now: The present time.
        awaited: The experiments whose results are needed now, with their possible outcomes.
        finished: Whether every experiment is done and every bar is washed.
        lab: The problem as far as it is known.
        schedule: The batches of the past, and those that have been given a bar.
        lost: The batches that a breakdown or a new day off has spoilt.

    Examples:
        >>> import cpmodels as cm
        >>> tree = {"duration": 7, "next": {"raw": {"duration": 14}}}
        >>> mixture = {"name": "a", "phase_one": tree, "phase_two": 2}
        >>> planner = cm.LabPlanner(cm.BatchLab(products=[{"name": "P", "mixtures": [mixture]}]))
        >>> planner.advance()
        {'P/a/I.1': ('good', 'raw')}
        >>> planner.report("P/a/I.1", "good")
        >>> planner.advance(), planner.result().objective
        ({}, 21)
    """

    def __init__(self, lab: BatchLab, *, candidates: int = CANDIDATES) -> None:
        if require_kind(lab, BatchLab).limits:
            raise InputError("limits: the online planner cannot keep them")
        self._dispatcher = Dispatcher(State(lab, validated("candidates", PositiveInt, candidates)))

    @property
    def now(self) -> Number:
        """The present time."""
        return whole_if_possible(self._state.now)

    @property
    def awaited(self) -> dict[str, tuple[str, ...]]:
        """The experiments whose results are needed now, with their possible outcomes."""
        return dict(sorted(self._dispatcher.awaited.items()))

    @property
    def finished(self) -> bool:
        """Whether every experiment is done and every bar is washed."""
        return self._dispatcher.finished

    @property
    def lab(self) -> BatchLab:
        """The problem as far as it is known: each tree is replaced by the path taken so far."""
        products = [
            {"name": name, "mixtures": list(map(_as_known, mixtures))}
            for name, mixtures in self._dispatcher.backlog.mixtures.items()
        ]
        return self._state.lab.replace(products=products)

    @property
    def schedule(self) -> Schedule[Batch]:
        """The batches of the past, and those that have been given a bar."""
        return self._schedule_of(each for each in self._state.batches if not each.lost)

    @property
    def lost(self) -> Schedule[Batch]:
        """The batches that a breakdown or a new day off has spoilt."""
        return self._schedule_of(each for each in self._state.batches if each.lost)

    def advance(self, until: object = None) -> dict[str, tuple[str, ...]]:
        """Let time pass until a result is awaited or everything is done.

        Args:
            until: A time at which to stop at the latest.

        Returns:
            The awaited experiments, each with its possible outcomes.

        Raises:
            InputError: `until` is in the past; or it is not given, and no bar will ever work again.
        """
        time = None if until is None else self._future("until", until)
        self._dispatcher.run(time)
        if time is None and not (self.awaited or self.finished):
            raise InputError("every bar is out of service; say with `breakdown` when one is back")
        return self.awaited

    def report(self, experiment: str, outcome: str) -> None:
        """Give the result of an awaited phase I experiment.

        Args:
            experiment: Its name, from `awaited`.
            outcome: "good", which ends phase I, or an outcome that its node of the tree lists.
        """
        if not isinstance(experiment, str) or experiment not in self._dispatcher.awaited:
            others = f"these are: {listed(list(self.awaited))}" if self.awaited else "none is"
            raise InputError(f"the result of {quote(experiment)} is not awaited; {others}")
        self._dispatcher.report(experiment, outcome)

    def breakdown(self, bar: int, until: object = None) -> list[str]:
        """Take a bar out of service now. What it has not finished cooking is lost.

        Args:
            bar: Its number, counted from 1.
            until: When it is back. Without this it stays out until a later call gives a time.

        Returns:
            The names of the lost experiments, which will be made again.
        """
        time = None if until is None else self._future("until", until)
        return self._adopt(replanning.after_breakdown(self._state, self._bar(bar), time))

    def day_off(self, start: object, end: object) -> list[str]:
        """Add a period in which nobody works. A batch whose cooking ends within it is lost.

        Args:
            start: When it begins, now or later.
            end: When work resumes.

        Returns:
            The names of the lost experiments, which will be made again.
        """
        with located("day off"):
            period = Absence(start=self._future("start", start), end=exact(end))
            return self._adopt(replanning.after_day_off(self._state, period))

    def move_loading(self, bar: int, start: object) -> None:
        """Move a bar's next filling to the first possible time from `start` on.

        Args:
            bar: Its number, counted from 1.
            start: The earliest time for the filling, now or later.
        """
        time = self._future("start", start)
        self._adopt(replanning.after_move(self._state, self._bar(bar), time))

    def forecast(self) -> Schedule[Batch]:
        """The plan as it will stand when the next result is awaited, if nothing intervenes.

        Batches that are already washed are left out. The planner itself does not change.
        """
        ahead = Dispatcher(deepcopy(self._state))
        ahead.run()
        batches = ahead.state.batches
        return self._schedule_of(each for each in batches if each.end > self.now and not each.lost)

    def result(self) -> Result:
        """The checked result of a finished campaign. Its problem is `lab`."""
        if not self.finished:
            raise InputError("the campaign is not finished; `schedule` has the plan so far")
        lab = self.lab
        schedule = Schedule[Batch](self.schedule, lab)
        criteria = checked_criteria(lab, schedule)
        return Result(
            variant="batch_lab",
            method="hare_and_tortoise",
            status="feasible",
            minimised=lab.objective,
            objective=objective_value(lab.objective, criteria),
            criteria=criteria,
            schedule=schedule,
            problem=lab,
        )

    def to_json(self) -> str:
        """The planner's whole state as JSON text, which `from_json` reads."""
        return saved.to_json(self._state)

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Restore a planner, which goes on exactly as the original would have.

        Args:
            text: What `to_json` returned.
        """
        planner = cls.__new__(cls)
        planner._dispatcher = Dispatcher(saved.from_json(text))
        for violation in planner._violations():
            raise InputError(f"batches: {violation}")
        return planner

    def save(self, path: str | PathLike[str]) -> None:
        """Write the planner to a JSON file. If that fails, an existing file stays as it was.

        Args:
            path: The file to write.
        """
        write_whole(as_path(path), self.to_json())

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read a saved planner, which goes on exactly as the original would have.

        Args:
            path: A file that `save` wrote.
        """
        file = as_path(path)
        with located(file):
            return cls.from_json(read_text(file))

    def __repr__(self) -> str:
        return f"<LabPlanner {self._in_words()}>"

    def _repr_html_(self) -> str:
        return html_paragraph(f"The plan {self._in_words()}") + self.forecast()._repr_html_()

    def _in_words(self) -> str:
        done = sum(len(each.experiments) for each in self.schedule if each.filter_end <= self.now)
        rest = "finished" if self.finished else f"{len(self.awaited)} awaited"
        return f"at {show(self.now)}: {done:,} done, {rest}"

    @property
    def _state(self) -> State:
        return self._dispatcher.state

    def _violations(self) -> list[Violation]:
        return [each for each in check(self.lab, self.schedule) if each.rule != "missing"]

    def _adopt(self, state: State) -> list[str]:
        before, self._dispatcher = self.lost, Dispatcher(state)
        known = {(each.bar, each.fill_start) for each in before}
        fresh = (each for each in self.lost if (each.bar, each.fill_start) not in known)
        return [name for each in fresh for name in each.experiments]

    def _schedule_of(self, batches: Iterable[PlannedBatch]) -> Schedule[Batch]:
        in_order = sorted(batches, key=lambda each: (each.start, each.bar))
        return Schedule(map(saved.entry_of, in_order), self._state.lab)

    def _future(self, name: str, given: object) -> Number:
        with located(name):
            if (time := exact(given)) < self.now:
                raise InputError(f"{show(time)} is in the past; it is now {show(self.now)}")
        return time

    def _bar(self, bar: object) -> int:
        if (number := validated("bar", PositiveInt, bar)) > self._state.lab.bars:
            raise InputError(f"bar: they count from 1 to {self._state.lab.bars}, got {number}")
        return int(number)


def _as_known(mixture: MixtureState) -> Mixture:
    if isinstance(mixture.description.phase_one, tuple):
        return mixture.description
    phase_two = () if mixture.in_phase_one else mixture.description.phase_two
    return mixture.description.replace(phase_one=mixture.durations, phase_two=phase_two)
