"""The table of the kinds of problem: each has its description, its rules and its criteria."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from cpmodels.problems import criteria, rules
from cpmodels.problems.base import Description
from cpmodels.problems.coupled import rules as coupled
from cpmodels.problems.coupled.description import CoupledTasks
from cpmodels.problems.description import Problem
from cpmodels.problems.errors import located, unknown
from cpmodels.problems.lab import criteria as lab_criteria
from cpmodels.problems.lab import rules as lab_rules
from cpmodels.problems.lab.description import BatchLab
from cpmodels.problems.level import rules as level
from cpmodels.problems.level.description import Level
from cpmodels.problems.numbers import Number
from cpmodels.problems.robot import rules as robot
from cpmodels.problems.robot.description import RobotCell
from cpmodels.problems.schedule import Schedule
from cpmodels.problems.violation import Violation


class Kind(NamedTuple):
    description: type[Description]
    violations: Callable[[Any, Schedule[Any]], Iterable[Violation]]
    criteria: Callable[[Any, Schedule[Any]], Mapping[str, Number]]


KINDS = {
    "schedule": Kind(Problem, rules.violations, criteria.values),
    "batch_lab": Kind(BatchLab, lab_rules.violations, lab_criteria.values),
    "level": Kind(Level, level.violations, level.values),
    "robot_cell": Kind(RobotCell, robot.violations, robot.values),
    "coupled_tasks": Kind(CoupledTasks, coupled.violations, coupled.values),
}


def kind_named(name: object) -> Kind:
    if isinstance(name, str) and name in KINDS:
        return KINDS[name]
    with located("kind"):
        raise unknown("kind", name, KINDS)
