"""The table of variants. A variant's builder and `.mzn` file are found by its name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import NonNegativeInt

from cpmodels.algorithms.preemptive.lp_methods import add_lp_bound
from cpmodels.algorithms.search import Search
from cpmodels.base.errors import InputError, located, unknown
from cpmodels.base.numbers import Number
from cpmodels.generators import level, plant, preemptive, projects, robot
from cpmodels.generators.batch_lab import batch_lab
from cpmodels.generators.flexible_job_shop import flexible_job_shop
from cpmodels.generators.job_shop import job_shop
from cpmodels.generators.operator_absence import operator_absence
from cpmodels.generators.rich_shop import rich_shop
from cpmodels.generators.variable_capacity import variable_capacity
from cpmodels.problems.description import Description, require_problem
from cpmodels.problems.experiments import not_known_in_advance
from cpmodels.problems.problem import Problem
from cpmodels.solving.options import read_options, split_name, validated
from cpmodels.translators.parts.features import flexible_shop_misfit, project_misfit
from cpmodels.translators.parts.model_data import Grid, ModelData
from cpmodels.translators.parts.units import common_step
from cpmodels.translators.variants.batch_lab import translate_batch_lab
from cpmodels.translators.variants.coupled_tasks import coupled_misfit, translate_coupled
from cpmodels.translators.variants.flexible_job_shop import translate_flexible_shop
from cpmodels.translators.variants.general import translate_general
from cpmodels.translators.variants.job_shop import job_shop_misfit, translate_job_shop
from cpmodels.translators.variants.level import level_misfit, translate_level
from cpmodels.translators.variants.operator_absence import (
    operator_absence_misfit,
    translate_operator_absence,
)
from cpmodels.translators.variants.operator_shop import (
    operator_shop_misfit,
    preemptive_misfit,
    translate_operator_shop,
)
from cpmodels.translators.variants.preemptive_project import translate_preemptive
from cpmodels.translators.variants.project import translate_project
from cpmodels.translators.variants.rich_shop import rich_shop_misfit, translate_rich_shop
from cpmodels.translators.variants.robot_cell import translate_cell
from cpmodels.translators.variants.variable_capacity import (
    translate_variable_capacity,
    variable_capacity_misfit,
)


@dataclass(frozen=True)
class Variant:
    """A class of problems with a model of its own.

    Attributes:
        misfit: Says why a problem is not in the class, if it is not.
        translate: Makes a problem's model data.
        small: Options with which the `generator` gives problems that are solved at once.
        serves: A more general variant whose methods can read this one's data, which spares a
            translation.
        interrupts: Whether its tasks may be interrupted. Its models then work on a time grid
            and prove nothing, so the engines get a bound from `add_lp_bound`.
    """

    name: str
    misfit: Callable[[Any], str | None]
    translate: Callable[[Any, Grid | None], ModelData]
    generator: Callable[..., Description]
    small: Mapping[str, Any]
    serves: str | None = None
    kind: str = "schedule"
    interrupts: bool = False
    add_lp_bound: Callable[[Any, Search[Any]], None] = lambda data, search: None


def takes_all(problem: Description) -> None:
    return None


# From the most specific to the most general: a problem belongs to the first that fits.
VARIANTS = {
    variant.name: variant
    for variant in [
        Variant(
            "job_shop",
            job_shop_misfit,
            translate_job_shop,
            job_shop,
            small={"jobs": 3, "machines": 3, "longest": 9},
            serves="flexible_job_shop",
        ),
        Variant(
            "flexible_job_shop",
            flexible_shop_misfit,
            translate_flexible_shop,
            flexible_job_shop,
            small={"jobs": 3, "machines": 3, "longest": 9},
        ),
        Variant(
            "project",
            project_misfit,
            translate_project,
            projects.project,
            small={"tasks": 6, "modes": 2, "consumable": 1},
            serves="general",
        ),
        Variant(
            "variable_capacity",
            variable_capacity_misfit,
            translate_variable_capacity,
            variable_capacity,
            small={
                "articles": 3,
                "operations": 2,
                "groups": 2,
                "week": 16,
                "objective": "makespan",
            },
            serves="general",
        ),
        Variant(
            "operator_absence",
            operator_absence_misfit,
            translate_operator_absence,
            operator_absence,
            small={"tasks": 4, "periods": 2, "shortest": 1, "longest": 9, "longest_period": 9},
            serves="general",
        ),
        Variant(
            "general",
            takes_all,
            translate_general,
            projects.general,
            small={"jobs": 3, "operations": 2, "machines": 2},
        ),
        Variant(
            "rich_shop",
            rich_shop_misfit,
            translate_rich_shop,
            rich_shop,
            small={"jobs": 2, "operations": 3},
        ),
        Variant(
            "operator_shop",
            operator_shop_misfit,
            translate_operator_shop,
            preemptive.operator_shop,
            small={"jobs": 2, "machines": 3, "longest": 6},
            serves="preemptive_project",
            interrupts=True,
            add_lp_bound=add_lp_bound,
        ),
        Variant(
            "preemptive_project",
            preemptive_misfit,
            translate_preemptive,
            preemptive.preemptive_project,
            small={"tasks": 4, "longest": 5},
            interrupts=True,
            add_lp_bound=add_lp_bound,
        ),
        Variant(
            "batch_lab",
            not_known_in_advance,
            translate_batch_lab,
            batch_lab,
            small={"products": 2, "mixtures": 1, "phase_two": 2, "bars": 2, "capacity": 2},
            kind="batch_lab",
        ),
        Variant(
            "level",
            level_misfit,
            translate_level,
            level.level,
            small={"types": 4, "total": 10},
            kind="level",
        ),
        Variant(
            "robot_cell",
            takes_all,
            translate_cell,
            robot.robot_cell,
            small={"parts": 3, "machines": 3, "longest": 9},
            kind="robot_cell",
        ),
        Variant(
            "coupled_tasks",
            coupled_misfit,
            translate_coupled,
            robot.coupled_tasks,
            small={"tasks": 4, "longest": 4, "longest_gap": 9},
            kind="coupled_tasks",
        ),
    ]
}

# A plant is no variant: it is a `general` problem, with a generator of its own.
_GENERATORS = VARIANTS | {
    "plant": replace(
        VARIANTS["general"],
        generator=plant.plant,
        small={"jobs": 3, "operations": 2, "families": 2},
    )
}


class Case:
    """A problem with its `variant`. It remembers which variants fit, and their model data.

    With a `time_step`, that data is on a grid whose step divides it.
    """

    def __init__(self, problem: Description, time_step: Number | None = None) -> None:
        require_problem(problem)
        self._time_step = time_step
        self.problem: Any = problem  # Of any kind: callers learn which from `misfit`.
        self._misfits: dict[str, str | None] = {}
        self._data: dict[str, ModelData] = {}
        for variant in (each for each in VARIANTS.values() if each.kind == problem.kind):
            if not (reason := self.misfit(variant.name)):
                self.variant = variant
                return
        if isinstance(problem, Problem):
            feature = "operators" if problem.operators else "preemptive"
            raise InputError(f"{feature}: this cannot be combined with the rest, as {reason}")
        raise InputError(reason)

    def misfit(self, variant: str) -> str | None:
        if (kind := VARIANTS[variant].kind) != self.problem.kind:
            return f"it takes problems of the kind {kind!r}, not {self.problem.kind!r}"
        interruptible = isinstance(self.problem, Problem) and self.problem._interruptible
        if rich := variant != "rich_shop" and getattr(self.problem, "_rich_rule", None):
            return str(rich)
        if VARIANTS[variant].interrupts != interruptible:
            return "it cannot interrupt tasks" if interruptible else "the problem is not preemptive"
        if variant not in self._misfits:
            self._misfits[variant] = VARIANTS[variant].misfit(self.problem)
        return self._misfits[variant]

    def data(self, variant: str | None = None) -> Any:
        """The model data of the problem's own variant, or of another that fits.

        All of them number tasks and modes alike and share their units, so a solution found
        with one serves the others.
        """
        name = variant if variant and variant != self.variant.serves else self.variant.name
        if name not in self._data:
            self._data[name] = data = VARIANTS[name].translate(self.problem, None)
            if self._time_step:
                grid = Grid(common_step([data.time_step, self._time_step]))
                self._data[name] = VARIANTS[name].translate(self.problem, grid)
        return self._data[name]


def generate(variant: str, seed: int = 0, **options: Any) -> Description:
    """Make a random problem. The same variant, seed and options always give the same one.

    Args:
        variant: The name of a variant, or "plant". Options may follow it, as they follow a
            method's name: ``"job_shop:jobs=3"``.
        seed: Sets every random choice.
        **options: The generator's options, which each variant's page of the manual lists.

    Raises:
        InputError: The variant or an option is unknown, or a value is out of range.

    Examples:
        >>> import cpmodels as cm
        >>> problem = cm.generate("job_shop", seed=1, jobs=3, machines=2)
        >>> len(problem.tasks)
        6
        >>> problem == cm.generate("job_shop:jobs=3:machines=2", seed=1)
        True
    """
    name, written = _known_variant(variant)
    seed = validated("seed", NonNegativeInt, seed)
    with located(f"generator {name!r}"):
        chosen = read_options(_GENERATORS[name].generator, written, options)
        problem = _GENERATORS[name].generator(seed, **chosen)
    recipe = ":".join([name, *(f"{option}={value}" for option, value in sorted(chosen.items()))])
    return problem.model_copy(
        update={"name": f"{name}-{seed}", "description": f"Generated: {recipe}, seed {seed}."}
    )


def generate_small(variant: str, seed: int) -> Description:
    """As `generate`, with small defaults for the options that do not follow the name."""
    name, written = _known_variant(variant)
    with located(f"generator {name!r}"):
        chosen = read_options(_GENERATORS[name].generator, written)
    return generate(name, seed, **{**_GENERATORS[name].small, **chosen})


def _known_variant(text: str) -> tuple[str, list[str]]:
    name, written = split_name(text, "variant")
    if name not in _GENERATORS:
        raise unknown("variant", name, _GENERATORS)
    return name, written
