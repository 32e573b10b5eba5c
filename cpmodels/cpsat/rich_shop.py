"""The general variant with pools, stocks, batches, groups, setters and optional tasks. Compare
rich_shop.mzn."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import Any

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT

from cpmodels.cpsat.lib.batches import add_batches
from cpmodels.cpsat.lib.calendars import add_calendars
from cpmodels.cpsat.lib.criteria import objective_of
from cpmodels.cpsat.lib.holds import add_holds
from cpmodels.cpsat.lib.job_orders import add_job_orders
from cpmodels.cpsat.lib.lags import add_lags
from cpmodels.cpsat.lib.neighbours import add_consecutive, add_forbidden, add_no_idle
from cpmodels.cpsat.lib.network import add_precedences
from cpmodels.cpsat.lib.optional_tasks import add_optional_tasks, add_selections
from cpmodels.cpsat.lib.pools import add_elastic_tasks, add_pools
from cpmodels.cpsat.lib.rich_criteria import RichCriteria, peaks
from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.cpsat.lib.setters import add_setters
from cpmodels.cpsat.lib.setups import add_setups, total_setup
from cpmodels.cpsat.lib.sharing import add_sharings
from cpmodels.cpsat.lib.shop_rules import add_pins
from cpmodels.cpsat.lib.side_lags import add_side_lags
from cpmodels.cpsat.lib.stocks import add_stocks
from cpmodels.cpsat.lib.tasks import TaskModel
from cpmodels.cpsat.lib.unattended import add_attendance
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.rich_shop import RichData


def build(data: RichData) -> "RichModel":
    model = CpModel()
    tasks = RichTasks(model, data)
    add_pins(model, tasks)
    add_optional_tasks(model, tasks)
    add_selections(model, tasks)
    add_pools(model, tasks)
    add_sharings(model, tasks)
    add_elastic_tasks(model, tasks)
    add_batches(model, tasks)
    add_precedences(model, tasks)
    add_lags(model, tasks, data.lags.links)
    add_side_lags(model, tasks)
    add_attendance(model, tasks, data)
    add_stocks(model, tasks)
    arcs = add_setups(model, tasks)
    add_forbidden(model, tasks, arcs)
    add_no_idle(model, tasks, arcs)
    add_consecutive(model, tasks, arcs)
    add_job_orders(model, tasks)
    crews = add_setters(model, tasks, arcs)
    add_holds(model, tasks)
    overload = add_calendars(model, tasks, data)
    own = {"overload": overload, "total_setup": total_setup(tasks, arcs), **peaks(model, tasks)}
    return RichModel(
        model=model,
        data=data,
        tasks=tasks,
        objective=objective_of(model, tasks, own, RichCriteria(model, tasks, crews)),
        decisions={"start": tasks.start},
        setup_start=crews.start,
        linear=data.objective.term_name != ["makespan"],
    )


@dataclass(kw_only=True)
class RichModel(TaskModel):
    tasks: RichTasks
    setup_start: dict[int, IntVar]

    def read(self, value: Callable[[LinearExprT], int]) -> Any:
        tasks, data = self.tasks, self.tasks.data
        return data.solution(
            mode=self._modes(value),
            start=list(map(value, tasks.start)),
            finish=list(map(value, tasks.end)),
            taken=[bool(value(seat)) for seat in tasks.chosen[data.first_mode[-1] :]],
            setup_start=[value(self.setup_start.get(task, FREE)) for task in data.tasks],
        )

    def by_task(self) -> dict[str, dict[str, Any]]:
        tasks, data, found = self.tasks, self.tasks.data, super().by_task()
        names = data.task_name
        for name in compress(names, data.optional_tasks.optional):
            found["chosen"][name].pop()  # To be left out is no mode to the user.
        seats: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for seat, (_, _, member) in enumerate(data.seat_names, start=data.first_mode[-1]):
            seats[names[data.owner[seat]]][member].append(tasks.chosen[seat])
        return found | {
            "runs": {name: tasks.runs(task) for task, name in enumerate(names)},
            "assigned": {
                name: {member: tasks.any_of(own) for member, own in members.items()}
                for name, members in seats.items()
            },
            "setup_start": {names[task]: start for task, start in self.setup_start.items()},
        }

    def hint(self, solution: Any) -> None:
        super().hint(solution._replace(mode=[*solution.mode, *solution.seats]))
        for task, start in self.setup_start.items():
            if solution.setup_start[task] != FREE:
                self.model.add_hint(start, solution.setup_start[task])
