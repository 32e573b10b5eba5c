"""One population: lays a project out in the arrays of the kernels, and runs them."""

from collections.abc import Sequence

import numpy as np

from cpmodels.algorithms.arrays import ints, nodes, zeros
from cpmodels.algorithms.chance import counters
from cpmodels.algorithms.project.decoder import Direction, Draft, Project, Rotas
from cpmodels.algorithms.project.evolution import SIZE, SPACING, Population, breed
from cpmodels.algorithms.project.fitness import INVALID, Judge
from cpmodels.algorithms.project.justify import Kept, Setting
from cpmodels.algorithms.project.lanes import NEVER, Packing, Steps
from cpmodels.algorithms.project.outline import Outline
from cpmodels.problems.builder import Builder
from cpmodels.translators.models.flat import joined, offsets
from cpmodels.translators.models.goal import TIMED
from cpmodels.translators.models.lags import Link
from cpmodels.translators.models.project import GeneralData, translate_general
from cpmodels.translators.models.tasks import Solution


def lay_out(outline: Outline) -> Setting:
    """The fixed arrays."""
    data, packing = outline.data, Packing(outline.data)
    goal, links = data.goal, joined(outline.incoming)
    per_step = sum(goal.criterion_weight)
    project = Project(
        first_option=nodes(offsets(outline.options)),
        option=nodes(joined(outline.options)),
        duration=ints(data.duration),
        needs=packing.needs(),
        block=ints(outline.block_of),
        charge=ints(goal.charge).reshape(len(goal.account), len(data.duration)).T.copy(),
        most=ints(goal.account_most),
        price=ints([price // per_step if per_step else 0 for price in outline.price]),
        has_lags=bool(data.lags.links),
        has_cycles=len(outline.blocks) < len(data.tasks),
    )
    forward, backward = (_direction(data, links, packing, mirrored) for mirrored in (False, True))
    return Setting(project, forward, backward, _judge(data))


def _direction(data: GeneralData, links: list[Link], packing: Packing, mirrored: bool) -> Direction:
    into: list[list[Link]] = [[] for _ in range(2 * data.size)]
    for link in map(Link.mirrored, links) if mirrored else links:
        into[2 * link.after + link.to_end].append(link)
    return Direction(
        first_link=nodes(offsets(into)),
        source=nodes([2 * link.before + link.from_end for link in joined(into)]),
        lag=ints([link.least for link in joined(into)]),
        floor=ints(data.earliest),
        empty=packing.steps(mirrored),
        away=_rotas(data, mirrored),
    )


def _rotas(data: GeneralData, mirrored: bool) -> Rotas:
    rotas = [
        sorted((-end, -start) if mirrored else (start, end) for start, end in periods)
        for periods in data.absences.rotas
    ]
    starts, ends = (ints([span[side] for span in joined(rotas)]) for side in (0, 1))
    return Rotas(nodes(data.absences.rota), ints(offsets(rotas)), starts, ends)


def _judge(data: GeneralData) -> Judge:
    goal, jobs = data.goal, data.goal.jobs
    dues = zip(jobs.job_due, jobs.job_has_due, strict=True)
    return Judge(
        earliest=ints(data.earliest),
        latest=ints(data.latest),
        criterion=ints([TIMED.index(name) for name in goal.criterion]),
        criterion_weight=ints(goal.criterion_weight),
        criterion_most=ints(goal.criterion_most),
        account_weight=ints(goal.account_weight),
        account_most=ints(goal.account_most),
        first_closer=nodes(jobs.first_closer),
        closer=nodes(jobs.closer),
        release=ints(jobs.job_release),
        due=ints([due if has_due else NEVER for due, has_due in dues]),
        weight=ints(jobs.job_weight),
        wants_delay="total_earliness" in goal.criterion,
    )


class Breeder:
    """The changing arrays, of which each thread has its own."""

    def __init__(self, outline: Outline, setting: Setting, random: np.random.Generator) -> None:
        self._outline, self._random, size = outline, random, len(outline.data.tasks)
        self._setting = setting._replace(backward=setting.backward._replace(floor=zeros(size)))
        self._draft = Draft(
            order=nodes([0] * size),
            mode=nodes([0] * size),
            moment=zeros(2 * size),
            spent=zeros(len(setting.project.most)),
            steps=Steps(*(array.copy() for array in setting.forward.empty)),
        )
        self._kept = Kept(nodes([0] * size), nodes([0] * size), zeros(size), zeros(size))

    def begin(self, members: int, mode: Sequence[int], start: Sequence[int]) -> None:
        """A new population. Its first member has these modes, in the order of these starts."""
        size = len(mode)
        self._draft.order[:] = joined(self._outline.in_order(start))
        self._draft.mode[:] = mode
        self._herd = Population(
            state=counters(self._random),
            fitness=zeros(members),
            order=np.zeros((members, size), dtype=np.uint32),
            mode=np.zeros((members, size), dtype=np.uint32),
            start=zeros(members, size),
            place=nodes([0] * size),
        )

    def advance(self, children: int, spacing: int) -> None:
        """Two schedules whose starts differ by at most `spacing` in all are not both kept."""
        self._herd.state[SPACING] = spacing
        breed(self._setting, self._herd, self._draft, self._kept, children)

    @property
    def spread(self) -> int:
        """By how much the starts of two members differ in all, on average."""
        starts = self._herd.start[: self._herd.state[SIZE]]
        return int(np.abs(np.diff(starts, axis=0)).sum(dtype=float) / max(len(starts) - 1, 1))

    def best(self) -> Solution | None:
        """The best member, if it breaks no rule."""
        row = self._herd.fitness[: self._herd.state[SIZE]].argmin()
        if (value := int(self._herd.fitness[row])) >= INVALID:
            return None
        return Solution(value, self._herd.mode[row].tolist(), self._herd.start[row].tolist())


def warm_up() -> None:
    project = Builder()
    project.task("any", 1, "resource")
    outline = Outline(translate_general(project.build()))
    breeder = Breeder(outline, lay_out(outline), np.random.default_rng(0))
    breeder.begin(1, [0], [0])
    breeder.advance(1, 0)
