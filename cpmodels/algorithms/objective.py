"""The compiled objective, which the searches share: from the jobs' completions to one number."""

from typing import NamedTuple

from cpmodels.algorithms.arrays import NEVER, Ints, Table, ints, spans, table
from cpmodels.algorithms.compiled import inner
from cpmodels.translators.parts.criteria import TIMED
from cpmodels.translators.parts.flat_lists import joined
from cpmodels.translators.parts.tasks import TaskData

INVALID = 2**58  # A schedule that breaks a rule has this value, plus by how much it does.

# Places in `Objective.measure`.
MAKESPAN = TIMED.index("makespan")
MAX_LATENESS = TIMED.index("max_lateness")
MAX_TARDINESS = TIMED.index("max_tardiness")
TOTAL_TARDINESS = TIMED.index("total_tardiness")
TARDY_JOBS = TIMED.index("tardy_jobs")
TOTAL_EARLINESS = TIMED.index("total_earliness")
TOTAL_COMPLETION = TIMED.index("total_completion")
TOTAL_FLOW = TIMED.index("total_flow")
OVERLOAD = TIMED.index("overload")
TOTAL_SETUP = TIMED.index("total_setup")
FIRST_ACCOUNT = len(TIMED)


class Job:
    """A job's completion time, `done`, is the last end of its closers: the tasks that may end it.

    If no criterion is about jobs, each task without a successor counts as a job.
    """

    done: int
    release: int
    due: int  # `NEVER` if it has none.
    weight: int
    first_closer: int
    end_closer: int


class Term:
    """A term of the objective. A composite has parts, and stores its value in its `place`."""

    weight: int
    most: int
    place: int
    first_part: int
    end_part: int
    is_max: bool


class Part:
    """One term of a composite."""

    factor: int
    offset: int
    place: int
    has_target: bool


class Objective(NamedTuple):
    jobs: Table[Job]
    closer: Ints
    terms: Table[Term]
    parts: Table[Part]
    measure: Ints  # The values of all criteria of `TIMED`, then those of the other terms.

    def for_a_thread(self) -> "Objective":
        return self._replace(jobs=self.jobs.copy(), measure=self.measure.copy())


def closers_of(data: TaskData) -> list[list[int]]:
    successors = data.network.successors
    return data.objective.jobs.closers or [[task] for task in data.tasks if not successors[task]]


def objective_of(data: TaskData, closers: list[list[int]]) -> Objective:
    """The accounts start with the charges of each task's first mode."""
    objective, jobs = data.objective, data.objective.jobs
    place = [TIMED.index(name) for name in objective.criterion if name in TIMED]
    later, others = len(objective.term_name) - len(place), len(objective.criterion) - len(place)
    place += range(FIRST_ACCOUNT, FIRST_ACCOUNT + later)
    dues = [due if has else NEVER for due, has in zip(jobs.job_due, jobs.job_has_due, strict=True)]
    first_closer, end_closer = spans(closers)
    basic, spent = [0] * len(objective.basic), objective.accounts(data.first_mode[:-1])
    return Objective(
        jobs=table(
            Job,
            len(closers),
            release=jobs.job_release,
            due=dues or NEVER,
            weight=jobs.job_weight,
            first_closer=first_closer,
            end_closer=end_closer,
        ),
        closer=ints(joined(closers)),
        terms=table(
            Term,
            len(place),
            weight=objective.term_weight,
            most=objective.term_most,
            place=place,
            first_part=basic + objective.first_part[:-1],
            end_part=basic + objective.first_part[1:],
            is_max=basic + objective.composite_is_max,
        ),
        parts=table(
            Part,
            len(objective.part_term),
            factor=objective.part_factor,
            offset=objective.part_offset,
            place=[place[term] for term in objective.part_term],
            has_target=objective.part_has_target,
        ),
        measure=ints([*[0] * (FIRST_ACCOUNT + others), *spent, *[0] * len(objective.composites)]),
    )


@inner
def measure_jobs(objective: Objective) -> None:
    """Work out all criteria over jobs from their completions."""
    tardiness = tardy = earliness = completion = released = 0
    for at in range(len(objective.jobs)):
        job = objective.jobs[at]
        late = job.done - job.due
        tardiness += job.weight * max(late, 0)
        tardy += job.weight * (late > 0)
        earliness += job.weight * max(-late, 0) if job.due != NEVER else 0
        completion += job.weight * job.done
        released += job.weight * job.release
    measure = objective.measure
    measure[TOTAL_TARDINESS], measure[TARDY_JOBS] = tardiness, tardy
    measure[TOTAL_COMPLETION], measure[TOTAL_FLOW] = completion, completion - released
    measure[TOTAL_EARLINESS] = earliness
    measure_maxima(objective)


@inner
def measure_maxima(objective: Objective) -> None:
    makespan, lateness = 0, -NEVER
    for at in range(len(objective.jobs)):
        job = objective.jobs[at]
        makespan, lateness = max(makespan, job.done), max(lateness, job.done - job.due)
    measure = objective.measure
    measure[MAKESPAN], measure[MAX_LATENESS] = makespan, lateness
    measure[MAX_TARDINESS] = max(lateness, 0)


@inner
def set_completion(measure: Ints, job: Job, done: int) -> None:
    """Give a job another completion, and bring the regular sums up to date."""
    measure[TOTAL_TARDINESS] += job.weight * (max(done, job.due) - max(job.done, job.due))
    measure[TARDY_JOBS] += job.weight * (int(done > job.due) - int(job.done > job.due))
    measure[TOTAL_COMPLETION] += job.weight * (done - job.done)
    measure[TOTAL_FLOW] += job.weight * (done - job.done)
    job.done = done


@inner
def value_of(objective: Objective, excess: int) -> int:
    """`excess` is by how much the schedule breaks other rules than the limits."""
    value = 0
    for at in range(len(objective.terms)):
        term = objective.terms[at]
        if term.first_part < term.end_part:
            objective.measure[term.place] = _composite(objective, term)
        value += term.weight * objective.measure[term.place]
        excess += max(objective.measure[term.place] - term.most, 0)
    return INVALID + min(abs(excess), INVALID - 1) if excess else value


@inner
def _composite(objective: Objective, term: Term) -> int:
    total = -NEVER if term.is_max else 0
    for at in range(term.first_part, term.end_part):
        part = objective.parts[at]
        value = part.factor * objective.measure[part.place] - part.offset
        value = max(value, 0) if part.has_target else value
        total = max(total, value) if term.is_max else total + value
    return total
