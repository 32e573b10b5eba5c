"""A short way to type a problem."""

from collections.abc import Iterable, Mapping
from itertools import chain, pairwise
from typing import Any

from cpmodels.base.errors import InputError, located, quote
from cpmodels.problems.parts import Group, Job, Operator, Precedence, Setup, Task
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.problems.timeline import Timeline, with_times


class Builder:
    """Collects the parts of a problem. Keyword arguments are the fields of the JSON format.

    A job or resource that is named but never declared is declared with its defaults. With a
    `timeline`, times may be given as dates.

    Args:
        name: The problem's name.
        timeline: Gives the times real dates.

    Examples:
        >>> import cpmodels as cm
        >>> shop = cm.Builder()
        >>> shop.route("gear", {"lathe": 3}, {"mill": 2, "lathe": 4})
        ['gear.1', 'gear.2']
        >>> shop.task("polish", 1.5, "bench", job="gear", after="gear.2")
        'polish'
        >>> shop.build()
        <Problem: 3 tasks, 1 job, 3 resources>
    """

    def __init__(self, name: str | None = None, *, timeline: Timeline | None = None) -> None:
        if not isinstance(timeline, Timeline | None):
            raise InputError(f"timeline: expected a cm.Timeline, got {quote(timeline)}")
        self._name, self._timeline = name, timeline
        self._setups: list[Setup] = []
        self._resources: list[Resource] = []
        self._jobs: list[Job] = []
        self._tasks: list[Task] = []
        self._precedences: list[Precedence] = []
        self._groups: list[Group] = []
        self._operators: list[Operator] = []
        self._sequences: dict[str, tuple[str, ...]] = {}

    def resource(self, name: str, **fields: Any) -> str:
        """Declare a resource and return its name.

        Args:
            name: The resource's name.
            **fields: Other fields of `Resource`, such as `capacity` or `shifts`.
        """
        with located(f"resource {quote(name)}"):
            self._resources.append(Resource(name=name, **self._timed(fields)))
        return name

    def job(self, name: str, **fields: Any) -> str:
        """Declare a job and return its name.

        Args:
            name: The job's name.
            **fields: Other fields of `Job`, such as `due` or `weight`.
        """
        with located(f"job {quote(name)}"):
            self._jobs.append(Job(name=name, **self._timed(fields)))
        return name

    def task(
        self,
        name: str,
        duration: object = None,
        uses: str | Mapping[str, object] | None = None,
        *,
        machines: Mapping[str, object] | None = None,
        after: str | Iterable[str] = (),
        **fields: Any,
    ) -> str:
        """Add a task and return its name. Give its `duration`, its `machines` or a list of `modes`.

        Args:
            name: The task's name.
            duration: How long it takes, if it has one mode.
            uses: What it then uses: a resource, or amounts by resource.
            machines: The machines that can do it, with the duration on each.
            after: The task or tasks that it follows.
            **fields: Other fields of `Task`, such as `job`, `release`, `gives` or `modes`.
        """
        with located(f"task {quote(name)}"):
            if duration is not None:
                fields["duration"] = duration
            if uses is not None:
                fields["uses"] = {uses: 1} if isinstance(uses, str) else uses
            if machines is not None:
                gives = {"gives": fields.pop("gives")} if "gives" in fields else {}
                own = (mode | gives for mode in _one_mode_each(machines))
                fields["modes"] = [*own, *fields.get("modes", ())]
            task = Task(name=name, **self._timed(fields))
            earlier = [after] if isinstance(after, str) else after
            self._precedences += [Precedence(before=before, after=name) for before in earlier]
        self._tasks.append(task)
        return name

    def route(self, job: str, *steps: Mapping[str, object]) -> list[str]:
        """Add a job's tasks, one after the other, and return their names: JOB.1, JOB.2, ...

        Args:
            job: The job's name.
            *steps: For each task, the machines that can do it, with the duration on each.
        """
        names = [
            self.task(f"{job}.{number}", machines=step, job=job)
            for number, step in enumerate(steps, start=1)
        ]
        for before, after in pairwise(names):
            self.precedence(before, after)
        return names

    def precedence(self, before: str, after: str, **fields: Any) -> None:
        """Make one task follow another.

        Args:
            before: The name of the earlier task.
            after: The name of the later task.
            **fields: Other fields of `Precedence`: its `type` and its lags.
        """
        with located(f"precedence {quote(before)} -> {quote(after)}"):
            self._precedences.append(Precedence(before=before, after=after, **fields))

    def setup(
        self, machine: str, from_: str | None, to: str, duration: object = None, **fields: Any
    ) -> None:
        """Give a machine a set-up between two families of tasks.

        Args:
            machine: The machine's name.
            from_: The family before the set-up, or None for the set-up before the first task.
            to: The family after the set-up.
            duration: How long the set-up takes.
            **fields: Other fields of `Setup`: `uses`, `forbidden` or `from_any`.
        """
        with located(f"set-up on {quote(machine)}"):
            fields |= {"from": from_, "to": to} | (
                {} if duration is None else {"duration": duration}
            )
            if isinstance(uses := fields.get("uses"), str):
                fields["uses"] = {uses: 1}
            self._setups.append(Setup(resource=machine, **fields))

    def pool(self, name: str, *members: str) -> str:
        """Declare a pool of interchangeable people or tools, and return its name.

        Args:
            name: The pool's name.
            *members: The names of its members.
        """
        return self.resource(name, kind="pool", members=_names(members))

    def stock(self, name: str, **fields: Any) -> str:
        """Declare a stock, which tasks take from and give to, and return its name.

        Args:
            name: The stock's name.
            **fields: Other fields of `Resource`: `initial`, `deliveries` or `capacity`.
        """
        return self.resource(name, kind="stock", **fields)

    def group(self, *tasks: str | Iterable[str], **fields: Any) -> None:
        """Give some tasks a rule together.

        Args:
            *tasks: The names of the tasks, or lists of them such as `route` returns.
            **fields: Other fields of `Group`, such as `same`, `holds` or `select`.
        """
        with located(f"group {len(self._groups) + 1}"):
            self._groups.append(Group(**{"tasks": _names(tasks), **fields}))

    def operator(self, name: str, **fields: Any) -> str:
        """Declare an operator and return the name. Every task then needs one.

        Args:
            name: The operator's name.
            **fields: Other fields of `Operator`: the `speed`.
        """
        with located(f"operator {quote(name)}"):
            self._operators.append(Operator(name=name, **fields))
        return name

    def sequence(self, machine: str, *names: str) -> None:
        """Fix the order in which a machine takes some tasks, or the tasks of some jobs.

        Args:
            machine: The machine's name.
            *names: Tasks or jobs, in order. A job stands for its next task on the machine.
        """
        self._sequences[machine] = names

    def build(self, **fields: Any) -> Problem:
        """Validate the parts so far, and return them as a problem.

        Args:
            **fields: Other fields of `Problem`, such as `objective` or `limits`.
        """
        used = (name for task in self._tasks for mode in task.modes for name in mode.uses)
        held = [*(each.uses for each in self._setups), *(each.holds for each in self._groups)]
        others = chain(*held, *(each.members for each in self._resources))
        jobs = (task.job for task in self._tasks if task.job)
        parts = {
            "name": self._name,
            "timeline": self._timeline,
            "setups": self._setups,
            "resources": _with_undeclared(self._resources, chain(used, others)),
            "jobs": _with_undeclared(self._jobs, jobs),
            "tasks": self._tasks,
            "precedences": self._precedences,
            "sequences": self._sequences,
            "operators": self._operators or None,
            "groups": self._groups,
        }
        return Problem.from_dict(parts | fields)

    def _timed(self, fields: dict[str, Any]) -> Any:
        return with_times(self._timeline, fields) if self._timeline else fields


def _names(given: Iterable[object]) -> list[object]:
    """Names, from names and lists of them."""
    return [name for each in given for name in (each if isinstance(each, list | tuple) else [each])]


def _one_mode_each(machines: object) -> list[dict[str, object]]:
    if not isinstance(machines, Mapping):
        raise InputError(
            f"expected durations by machine, as in {{'saw': 3}}, got {quote(machines)}"
        )
    return [{"duration": time, "uses": {machine: 1}} for machine, time in machines.items()]


def _with_undeclared(declared: list[Resource] | list[Job], named: Iterable[str]) -> list[object]:
    known = {part.name for part in declared}
    return [*declared, *({"name": name} for name in dict.fromkeys(named) if name not in known)]
