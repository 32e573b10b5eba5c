"""Lays a blocking shop out in the tables of its kernels."""

import numpy as np

from cpmodels.algorithms.arrays import Ints, ints, table, zeros
from cpmodels.algorithms.blocking.graph import Choice, Shop, Status, Task
from cpmodels.algorithms.objective import objective_of
from cpmodels.algorithms.random_numbers import counters
from cpmodels.algorithms.routes import machine_of, routes_of
from cpmodels.algorithms.scales import typical_duration
from cpmodels.translators.parts.flat_lists import joined, offsets
from cpmodels.translators.parts.tasks import Solution
from cpmodels.translators.variants.general import GeneralData


class Layout:
    """The kernels number the tasks job by job. `number` has those of the model data."""

    def __init__(self, data: GeneralData) -> None:
        self._data, self._routes = data, routes_of(data) or []
        self.number = number = ints(joined(self._routes))
        self._first_task = first = ints(offsets(self._routes))
        self._machine = ints(machine_of(data))[number]
        self._objective = objective_of(data, [route[-1:] for route in self._routes])
        own, job = np.arange(data.size), np.repeat(range(len(self._routes)), np.diff(first))
        duration = ints(data.duration)[number]
        blocks = np.array(list(map(bool, data.shop_rules.awaits)))[number]
        left = duration.cumsum()[first[job + 1] - 1] - duration.cumsum() + duration
        by_due_date = data.objective.jobs.dated and "makespan" not in data.objective.minimised
        dues = zip(data.objective.jobs.job_due, data.objective.jobs.job_has_due, strict=True)
        due = ints([due if has_due else data.horizon for due, has_due in dues])
        self._tasks = table(
            Task,
            data.size,
            duration=duration,
            release=ints(data.earliest)[number],
            margin=left - due[job] if by_due_date else left,
            hold=duration * ~blocks,
            freed_by=own + blocks,
            job=job,
            machine=self._machine,
            is_first=own == first[job],
            is_last=own == first[job + 1] - 1,
            frees_previous=np.roll(blocks, 1),
        )

    def new_shop(self, value: int, random: np.random.Generator) -> Shop:
        data, longest = self._data, max(map(len, self._routes))
        machines, first_place = len(data.demands.capacity), ints(data.demands.first_use)
        return Shop(
            tasks=self._tasks.copy(),
            first_task=self._first_task,
            first_place=first_place,
            objective=self._objective.for_a_thread(),
            status=table(
                Status,
                1,
                noise=typical_duration(data),
                value=value,
                best=value,
                is_bounded=data.objective.minimised == ["makespan"],
            ),
            is_removed=zeros(len(self._routes)),
            order=zeros(2 * data.size),
            ancestors=np.zeros((data.size + 1, machines), dtype=np.int32),
            choices=table(Choice, longest),
            lowest=np.zeros((longest, machines), dtype=np.int32),
            seen=zeros(longest, np.diff(first_place).max() + 1, 2),
            random=counters(random),
        )

    def sequences(self, solution: Solution) -> tuple[Ints, Ints]:
        """The sequences of a schedule, and their lengths; each twice."""
        sequence = np.lexsort((ints(solution.start)[self.number], self._machine))
        return np.tile(sequence, (2, 1)), np.tile(np.diff(self._data.demands.first_use), (2, 1))
