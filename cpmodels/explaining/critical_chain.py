"""What makes a schedule as long as it is: its critical chain and each resource's utilisation."""

from fractions import Fraction

from cpmodels.base.numbers import Number, whole_if_possible
from cpmodels.checking.completions import completions
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import placement_of
from cpmodels.explaining.causes import Causes
from cpmodels.explaining.explanation import ChainStep
from cpmodels.explaining.rich_causes import RichCauses
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import DUE_DATE_CRITERIA
from cpmodels.problems.problem import Problem
from cpmodels.results.schedule import Schedule

_MOST_TIED = 10


def utilisation(problem: Problem, schedule: Schedule) -> dict[str, Number]:
    """The share of each renewable resource's capacity that is used, from 0 to the last end.

    Set-ups count only for what they hold, and overtime can take it above 1.
    """
    placement, shares = placement_of(problem, schedule), {}
    last = max(placement.end, default=0)
    for resource in (each for each in problem._resources if each.kind == "renewable"):
        used: Number = 0
        available: Number = 0
        for start, end, load, capacity, _ in stretches(resource, placement.held(resource), last):
            used, available = used + load * (end - start), available + capacity * (end - start)
        shares[resource.name] = whole_if_possible(Fraction(used, available)) if available else 0
    return shares


def critical_chain(problem: Problem, schedule: Schedule) -> list[ChainStep]:
    """The tasks that delay one another, up to the end of the last job.

    If due dates count in the criteria, it leads to the tardiest job instead.
    """
    jobs = completions(problem, schedule)
    by_due = not named_criteria(problem).isdisjoint(DUE_DATE_CRITERIA)
    jobs.sort(key=lambda job: (by_due * job.tardiness, job.end), reverse=True)
    if not problem._rich_rule:
        return _chain_to(jobs[0].last, Causes(problem, schedule)) if jobs else []
    # Its schedules may have needless waits, so a job may be among the last by chance.
    causes = RichCauses(problem, schedule)
    tied = [x for x in jobs[:_MOST_TIED] if x.end == jobs[0].end]
    tied = [x for x in tied if not by_due or x.tardiness == jobs[0].tardiness]
    chains = (_chain_to(job.last, causes) for job in tied)
    return min(chains, key=lambda chain: sum(" later" in x.cause for x in chain), default=[])


def _chain_to(last: int, causes: Causes) -> list[ChainStep]:
    steps: dict[int, ChainStep] = {}
    task: int | None = last
    while task is not None:
        step, earlier = causes.step(task, seen=steps)
        steps[task], task = step, earlier
    return list(reversed(steps.values()))
