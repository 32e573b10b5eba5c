"""The value of a rich shop's solution."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from cpmodels.translators.parts.rich_criteria import NO_RESOURCE
from cpmodels.translators.parts.setters import NO_CREW
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.rich_shop.parts import RichParts, RichSolution


class Valuation:
    """Works out the terms of the objective from a solution's decisions."""

    def __init__(self, data: RichParts, decided: RichSolution) -> None:
        self._data, self._decided = data, decided
        self._chosen = {*decided.mode, *decided.seats}
        self._changeovers = list(self._find_changeovers())
        crews = ((task, data.setters.setup_crew[place]) for task, place in self._changeovers)
        self._crews = {task: data.setters.crews[crew] for task, crew in crews if crew != NO_CREW}

    @cached_property
    def terms(self) -> list[int]:
        """The basic ones."""
        objective = self._data.objective
        criteria = map(
            self._criterion, objective.criterion, self._data.rich_criteria.criterion_resource
        )
        accounts = [
            spent + sum(crew.charges[at] for crew in self._crews.values())
            for at, spent in enumerate(objective.accounts(list(self._chosen)))
        ]
        return [*criteria, *accounts]

    def solution(self) -> RichSolution:
        objective, decided = self._data.objective, self._decided
        setup_start = [x if t in self._crews else FREE for t, x in enumerate(decided.setup_start)]
        return decided._replace(value=objective.value(self.terms), setup_start=setup_start)

    def _find_changeovers(self) -> Iterator[tuple[int, int]]:
        """Each task on a machine with set-ups, with the place of the set-up before it."""
        data, setups = self._data, self._data.shop_rules.setups
        for machine in setups.machines:
            users = ((data.owner[m], x) for m, x in data.families_on(machine) if m in self._chosen)
            before = None
            for task, family in sorted(users, key=lambda user: self._decided.start[user[0]]):
                yield task, setups.place(machine, before, family)
                before = family

    def _criterion(self, name: str, resource: int) -> int:
        data, jobs = self._data, self._data.objective.jobs
        start, finish = self._decided.start, self._decided.finish
        if resource != NO_RESOURCE:
            firm, pausing = self._changes(resource)
            return max(
                accumulate(firm[t] + pausing[t] for t in sorted({*firm, *pausing})), default=0
            )
        if name == "makespan":
            return max(finish, default=0)
        if name == "total_setup":
            return sum(data.shop_rules.setups.setup_time[at] for _, at in self._changeovers)
        if name == "overload":
            price = data.calendars.overtime_price
            return sum(price[soft] * data.excess(soft, *self._changes(soft)) for soft in data.soft)
        running = list(
            zip(jobs.job_weight, map(self._running, data.rich_criteria.tasks), strict=True)
        )
        if name == "skipped":
            return sum(weight for weight, tasks in running if not tasks)
        if name == "total_span":
            return sum(
                weight * (max(finish[t] for t in tasks) - min(start[t] for t in tasks))
                for weight, tasks in running
                if tasks
            )
        return int(
            jobs.only([job for job, (_, tasks) in enumerate(running) if tasks]).measure(
                name, finish
            )
        )

    def _running(self, tasks: Sequence[int]) -> list[int]:
        return [task for task in tasks if self._decided.mode[task] != self._data.left_out(task)]

    def _changes(self, resource: int) -> tuple[Counter[int], Counter[int]]:
        """In a resource's load: of what holds it firmly, and of the tasks that pause."""
        changes = Counter[int](), Counter[int]()
        for since, until, amount, pauses in self._loads(resource):
            changes[pauses][since] += amount
            changes[pauses][until] -= amount
        return changes

    def _loads(self, resource: int) -> Iterator[tuple[int, int, int, bool]]:
        data, (_, _, start, finish, _, setup_start) = self._data, self._decided
        for mode, amount in data.demands.users[resource]:
            if mode in self._chosen:
                task = data.owner[mode]
                leaves = max([finish[task], *(start[t] for t in data.shop_rules.awaits[task])])
                yield start[task], leaves, amount, data.shop_rules.pauses[mode]
        for held, amount, holders in data.holds:
            if held == resource and (tasks := self._running(holders)):
                yield min(start[t] for t in tasks), max(finish[t] for t in tasks), amount, False
        for task, crew in self._crews.items():
            amount = dict(crew.uses).get(resource, 0)
            yield setup_start[task], setup_start[task] + crew.duration, amount, False
