"""The order in which a machine takes its tasks, as precedences."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from cpmodels.base.errors import InputError, unknown
from cpmodels.problems.columns import Columns
from cpmodels.problems.parts import Precedence


def sequence_arcs(tasks: Columns, machine: str, names: Sequence[str]) -> Iterator[Precedence]:
    """A job's name stands for its next task on the machine."""
    first, by_name = tasks.first_mode, tasks.users_of(machine).mode
    modes = Counter(tasks.owner[mode] for mode in by_name if mode < first[-1])
    users = [t for t, n in modes.items() if n + tasks.optional[t] == first[t + 1] - first[t]]
    left = {tasks.name[task]: task for task in users}
    of_job: dict[str | None, list[str]] = defaultdict(list)
    for name, task in left.items():
        of_job[tasks.job[task]].append(name)
    order: list[str] = []
    for name in names:
        meant = [name] if name in tasks.number else of_job.get(name, [])
        if (found := next((each for each in meant if each in left), None)) is None:
            raise _complaint(tasks, machine, name, repeated=any(each in order for each in meant))
        del left[found]
        order.append(found)
    pairs = neighbours(order, lambda name: tasks.optional[tasks.number[name]])
    return (Precedence(before=before, after=after) for before, after in pairs)


def neighbours(
    order: Sequence[str], is_optional: Callable[[str], bool]
) -> Iterator[tuple[str, str]]:
    """The pairs of tasks that may come one after the other, if optional ones are left out."""
    for at, before in enumerate(order):
        for later in range(at + 1, len(order)):
            yield before, order[later]
            if not is_optional(order[later]):
                break


def _complaint(tasks: Columns, machine: str, name: str, repeated: bool) -> InputError:
    if repeated:
        return InputError(f"{name!r} appears too often")
    if name in tasks.number:
        return InputError(f"task {name!r} does not use {machine!r}, or not in every mode")
    if name in tasks.job:
        return InputError(f"job {name!r} has no task on {machine!r}")
    return unknown("task or job", name, [*tasks.name, *filter(None, dict.fromkeys(tasks.job))])
