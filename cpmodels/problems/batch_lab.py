"""The description of a laboratory that cooks experiments in batches."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from immutabledict import immutabledict
from pydantic import BeforeValidator, Field, PlainValidator

from cpmodels.base.display import MOST_ROWS, html_records
from cpmodels.base.errors import InputError, located, quote
from cpmodels.base.numbers import Exact, NonNegative, Number, Positive, Whole, positive
from cpmodels.base.record import Frozen, Name, Record
from cpmodels.problems.description import distinct_names
from cpmodels.problems.multi_criteria import MultiCriteria
from cpmodels.problems.resources import Absence, require_few

CRITERIA = ("makespan", "total_completion", "total_bar_time")
MANUAL_STEPS = ("fill", "filter", "wash")
GOOD = "good"  # The outcome that ends phase I.

_MOST_EXPERIMENTS = 1_000_000
_MOST_BARS = 10_000
_DEEPEST_TREE = 30

Count = Annotated[Whole, Field(ge=1)]


class Step(Record):
    """A manual step. Its `duration` is working time, and at most `crews` bars get it at once."""

    duration: NonNegative = 0
    crews: Count | None = None


class Trial(Record):
    """A node of phase I's decision tree.

    Attributes:
        chance: How likely its `duration` is to be the good one, relative to the other nodes.
        next: The node that each outcome other than "good" leads to.
    """

    duration: Positive
    chance: Positive = 1
    next: Annotated[Mapping[Name, "Trial"], Frozen] = immutabledict()

    def model_post_init(self, context: Any) -> None:
        if GOOD in self.next:
            raise InputError(f"next: the outcome {GOOD!r} ends phase I, so nothing follows it")


class Series(Record):
    """A number of equal phase II experiments.

    By default they take the last duration of phase I and the mixture's temperature.
    """

    count: Annotated[Whole, Field(ge=0)] = 1
    duration: Positive | None = None
    temperature: Exact | None = None


def _phase_one(given: Any) -> tuple[Number, ...] | Trial:
    if isinstance(given, Trial):
        return given
    if isinstance(given, Mapping):
        _require_shallow(given)
        return Trial(**{str(name): value for name, value in given.items()})
    if not isinstance(given, list | tuple):
        raise InputError(f"expected a list of durations or a decision tree, got {quote(given)}")
    return tuple(_duration(at, duration) for at, duration in enumerate(given))


def _duration(position: int, given: object) -> Number:
    with located(f"experiment {position + 1}"):
        return positive(given)


def _require_shallow(tree: Mapping[Any, Any]) -> None:
    level = [tree]
    for _ in range(_DEEPEST_TREE):
        branches = [each for node in level if isinstance(each := node.get("next"), Mapping)]
        children = (node for each in branches for node in each.values())
        level = list({id(node): node for node in children if isinstance(node, Mapping)}.values())
    if level:
        raise InputError(f"the tree is more than {_DEEPEST_TREE} experiments deep")


def _step(given: object) -> object:
    return given if isinstance(given, Mapping | Step) else {"duration": given}


AnyStep = Annotated[Step, BeforeValidator(_step, json_schema_input_type=NonNegative | Step)]


def _phase_two(given: object) -> object:
    if isinstance(given, list | tuple):
        return given
    return [given if isinstance(given, Mapping | Series) else {"count": given}]


class Mixture(Record):
    """Phase I seeks the good duration, one experiment after the other. Phase II then follows.

    Attributes:
        phase_one: The durations in their order, or the tree that the results will lead through.
        phase_two: Independent experiments: a count, or several series.
    """

    name: Name
    temperature: Exact = 0
    phase_one: Annotated[tuple[Number, ...] | Trial, PlainValidator(_phase_one)] = ()
    phase_two: Annotated[
        tuple[Series, ...],
        BeforeValidator(_phase_two, json_schema_input_type=Whole | Series | list[Series]),
    ] = ()

    def model_post_init(self, context: Any) -> None:
        if self.phase_one == () and any(s.count and s.duration is None for s in self.phase_two):
            raise InputError("phase_two: without a 'phase_one', each series needs a 'duration'")


class Product(Record):
    """A product, which is complete when all the experiments on its mixtures have been filtered."""

    name: Name
    mixtures: tuple[Mixture, ...]


class BatchLab(MultiCriteria):
    """A laboratory that cooks experiments in batches, on identical machines called bars.

    Experiments of equal duration and temperature may share a bar. A bar is filled, cooked,
    filtered and washed. The manual steps pause over days off, during which cooking goes on but may
    neither start nor end.

    Attributes:
        kind: Always "batch_lab".
        bars: How many bars there are.
        capacity: How many experiments a bar holds.
        fill: The working time to fill a bar; or a `duration` with a number of `crews`, each of
            which serves one bar at a time.
        filter: The same for filtering. An experiment is done once it is filtered.
        wash: The same for washing, after which the bar is free.
        days_off: Periods with a `start` and an `end`, and `every` and `times` to repeat them.
        products: Each has a `name` and `mixtures`. A mixture has a `name`, a `temperature`, a
            chain of durations or a decision tree as `phase_one`, and then the independent
            experiments of `phase_two`.
        objective: "makespan", "total_completion" or "total_bar_time"; weights by criterion; or a
            list of these in lexicographic order.
        limits: Upper limits by criterion.
        composites: Criteria of your own, which the objective and the limits may name.

    Examples:
        >>> import cpmodels as cm
        >>> mixture = {"name": "a", "phase_one": [7, 3], "phase_two": 6}
        >>> cm.BatchLab(bars=2, capacity=4, products=[{"name": "zeolite", "mixtures": [mixture]}])
        <BatchLab: 1 product, 1 mixture, 8 experiments, 2 bars>
    """

    kind: Literal["batch_lab"] = "batch_lab"
    bars: Annotated[Whole, Field(ge=1, le=_MOST_BARS)] = 1
    capacity: Count = 1
    fill: AnyStep = Step()
    filter: AnyStep = Step()
    wash: AnyStep = Step()
    days_off: tuple[Absence, ...] = ()
    products: tuple[Product, ...] = ()

    def model_post_init(self, context: Any) -> None:
        require_few("days_off", self.days_off)
        distinct_names("products", self.products)
        seen = set()
        for position, product in enumerate(self.products):
            for mixture in product.mixtures:
                if (name := f"{product.name}/{mixture.name}") in seen:
                    raise InputError(f"products[{position}]: duplicate mixture {name!r}")
                seen.add(name)
        if sum(map(_least_count, self.products)) > _MOST_EXPERIMENTS:
            raise InputError(f"products: they have more than {_MOST_EXPERIMENTS:,} experiments")
        self._check_criteria()

    def _criteria(self) -> Iterable[str]:
        return CRITERIA

    def _counts(self) -> dict[str, int]:
        noun = "or more experiment" if mixture_with_tree(self) else "experiment"
        return {
            "product": len(self.products),
            "mixture": sum(len(product.mixtures) for product in self.products),
            noun: sum(map(_least_count, self.products)),
            "bar": self.bars,
        }

    def _html(self) -> str:
        rows = [
            {"product": each.name, "mixtures": [mixture.name for mixture in each.mixtures]}
            for each in self.products[:MOST_ROWS]
        ]
        return html_records(rows, len(self.products))


def manual_steps(lab: BatchLab) -> tuple[Step, Step, Step]:
    return lab.fill, lab.filter, lab.wash


def mixture_with_tree(lab: BatchLab) -> str | None:
    """The name of a mixture whose phase I is a tree, and so is not known in advance."""
    for product in lab.products:
        for mixture in product.mixtures:
            if isinstance(mixture.phase_one, Trial):
                return f"{product.name}/{mixture.name}"
    return None


def _least_count(product: Product) -> int:
    return sum(
        (1 if isinstance(each.phase_one, Trial) else len(each.phase_one))
        + sum(series.count for series in each.phase_two)
        for each in product.mixtures
    )
