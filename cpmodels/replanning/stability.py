"""Among the schedules that are as good as a result's, one that is near an earlier plan."""

from cpmodels.problems.objective import objective_value
from cpmodels.problems.problem import Problem
from cpmodels.replanning.earlier_plan import EarlierPlan, Place, moved
from cpmodels.results.entries import Entry
from cpmodels.results.result import Result
from cpmodels.results.schedule import Schedule
from cpmodels.solving.auto import SECONDS_PER_MODE
from cpmodels.solving.engines.cpsat import Cpsat, build
from cpmodels.solving.lexicographic import held_at, with_objective
from cpmodels.solving.run import Run, checked_criteria
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.model_data import Grid
from cpmodels.translators.parts.tasks import TaskData
from cpmodels.translators.parts.units import common_step
from cpmodels.translators.variants.rich_shop import RichData

_LARGEST_VALUE = 2**53


def stabilised(result: Result, planned: EarlierPlan, run: Run) -> Result:
    """An equally good result that moves fewer tasks; or this one, if the model is too large."""
    from cpmodels.cpsat.lib.tasks import TaskModel
    from cpmodels.replanning.rich_stability_model import RichMovement
    from cpmodels.replanning.stability_model import Movement

    problem, schedule = result.problem, result.schedule
    assert isinstance(problem, Problem) and schedule is not None
    if _is_as_planned(problem, planned, schedule):
        return result
    data = _limited_data(problem, result, planned)
    known = data.solution_of(schedule)
    movement = (RichMovement if isinstance(data, RichData) else Movement)(data, planned)
    if (
        not known
        or data.too_large()
        or movement.most > _LARGEST_VALUE
        or run.seconds_left < data.choices * SECONDS_PER_MODE
    ):
        return result
    built, search = build(data), run.search()
    assert isinstance(built, TaskModel)
    search.offer(known._replace(value=movement.of(known)))
    engine = Cpsat(data, search, movement.model(built))
    run.watch(lambda search: engine.run(search.workers), search)
    assert search.best
    found = data.schedule(search.best, problem)
    if not _begun_setups(problem, schedule) <= _begun_setups(problem, found):
        return result.replace(interrupted=run.interrupted)
    criteria = checked_criteria(problem, found)
    value = objective_value(problem.objective, criteria)
    better = {} if value == result.objective else _improved(result, value)
    return result.replace(schedule=found, criteria=criteria, interrupted=run.interrupted, **better)


def _begun_setups(problem: Problem, schedule: Schedule) -> set[str]:
    """Their tasks. To move fewer tasks is no reason to give one up."""
    return {x.task for x in schedule if x.setup_start is not None and x.setup_start < problem.now}


def _is_as_planned(problem: Problem, planned: EarlierPlan, schedule: Schedule) -> bool:
    """Then no task has moved, nor has a set-up, and the same optional tasks run."""
    if not problem._rich_rule:
        return not moved(planned, schedule)
    optional = {task.name for task in problem.tasks if task.optional}
    known = {x.task: x.setup_start for x in schedule if x.task in planned or x.task in optional}
    return not moved(planned, schedule) and known == {n: x.setup_start for n, x in planned.items()}


def _improved(result: Result, value: object) -> dict[str, object]:
    """The fields that change if this search happens to improve on an unproven objective."""
    bound = result.bound[:1] if isinstance(result.bound, tuple) else result.bound
    status = "optimal" if bound == value else "feasible"
    return {"objective": value, "bound": bound, "status": status}


def _limited_data(problem: Problem, result: Result, planned: EarlierPlan) -> TaskData:
    """Model data with the objective as a limit, on a grid that has the old and the new starts."""
    assert result.schedule is not None
    case = Case(with_objective(held_at(problem, result.objective), "feasibility"))
    places: list[Entry | Place] = [*planned.values(), *result.schedule]
    starts = [time for each in places for time in (each.start, each.setup_start or 0)]
    step = common_step([case.data().time_step, *starts])
    horizon = (max(starts) + max((e.end - e.start for e in result.schedule), default=0)) // step + 1
    data = case.variant.translate(case.problem, Grid(step, horizon))
    assert isinstance(data, TaskData)
    return data.narrowed()
