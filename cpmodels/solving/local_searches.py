"""The table of local searches. `auto` runs those that suit a problem, in rounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pydantic import Field, PositiveInt

from cpmodels.algorithms.blocking import structure as blocking
from cpmodels.algorithms.compiled import Kernels
from cpmodels.algorithms.flattening import structure as flattening
from cpmodels.algorithms.job_orders import structure as job_orders
from cpmodels.algorithms.parallel import structure as parallel
from cpmodels.algorithms.project.serial import generate
from cpmodels.algorithms.project.task_graph import TaskGraph
from cpmodels.algorithms.rich.dispatch import dispatch
from cpmodels.algorithms.rounds import Candidate, Improver, run_alone
from cpmodels.algorithms.search import Search
from cpmodels.algorithms.sequences import structure as sequences
from cpmodels.algorithms.shop.dispatch import greedy
from cpmodels.solving import conditions as needs
from cpmodels.solving.engines.lns import Lns
from cpmodels.solving.method import Method
from cpmodels.solving.variants import Case

KERNELS = {
    name: Kernels(f"cpmodels.algorithms.{owner}")
    for name, owner in {
        "tabu": "shop.tabu.Tabu",
        "annealing": "sequences.annealing.Annealing",
        "genetic": "project.genetic.Genetic",
        "iterated_greedy": "job_orders.iterated_greedy.IteratedGreedy",
        "job_insertion": "blocking.job_insertion.JobInsertion",
        "genetic, with shop-floor rules": "project.genetic.GeneticWithShopRules",
        "flattening": "flattening.flattening.Flattening",
        "balancing": "parallel.balancing.Balancing",
        "tabu, with shop-floor rules": "shop.tabu.TabuWithSetups",
        "penalty": "project.penalty.Penalty",
        "list_search": "rich.list_search.ListSearch",
    }.items()
}


def _iterated(*, iterations: PositiveInt | None = None) -> None:
    """The options of a search. With one worker and `iterations`, its result is repeatable."""


def _by_week(
    *,
    iterations: PositiveInt | None = None,
    week: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None,
) -> None:
    """The options of `penalty`."""


def _by_priority_rules(case: Case, search: Search[Any]) -> None:
    if case.misfit("rich_shop"):
        generate(TaskGraph(case.data("general")), search)
    else:
        dispatch(case.data(), search)


def _by_longest_path(case: Case, search: Search[Any]) -> None:
    if case.misfit("flexible_job_shop"):
        _by_priority_rules(case, search)
    else:
        greedy(case.data("flexible_job_shop"), search)


@dataclass(frozen=True, kw_only=True)
class LocalSearch(Method):
    """A local search as a method. Its `function` only declares its options.

    Attributes:
        prefers: The variant whose data it gets, where that fits.
        first_schedule: Gives it a start when it runs alone.
        cools: Whether it lowers a temperature. It then stalls only while it is hot.
        needs_a_schedule: Whether it can do nothing without one.
        failure: What to say if it finds none.
    """

    function: Callable[..., None] = _iterated
    reads: str = "general"
    prefers: str = "general"
    may_wait: bool = True
    first_schedule: Callable[[Case, Search[Any]], None] | None = _by_priority_rules
    cools: bool = True
    needs_a_schedule: bool = True
    failure: str = "the search found no schedule that meets all the constraints"

    def kernels(self, case: Case) -> Kernels | None:
        with_rules = case.problem._shop_rule and KERNELS.get(f"{self.name}, with shop-floor rules")
        return with_rules or KERNELS.get(self.name)

    def candidate(self, case: Case, search: Search[Any], **options: Any) -> Candidate:
        kernels = self.kernels(case)

        def lay_out() -> Improver:
            if kernels is None:
                return Lns(case, search)
            data = case.data(
                next((x for x in (self.prefers, self.reads) if not case.misfit(x)), None)
            )
            improver: Improver = kernels.owner(data, search, **options)
            return improver

        return Candidate(lay_out, kernels, search, self.needs_a_schedule)

    def run(self, case: Case, search: Search[Any]) -> None:
        if self.first_schedule and not search.best:
            with search.in_a_hurry("iterations" not in self.options):
                self.first_schedule(case, search)
        options = dict(self.options)
        iterations = options.pop("iterations", None)
        if not search.finished and has_usable_modes(case, search):
            run_alone(self.candidate(case, search, **options), search, iterations)
        if search.best is None and not search.cut_short:
            search.obstacle = self.failure


def has_usable_modes(case: Case, search: Search[Any]) -> bool:
    """Whether each task has a mode that fits if it runs alone. The searches rely on that."""
    is_moot = bool(search.best or case.misfit("general"))
    return is_moot or all(TaskGraph(case.data("general")).usable_modes)


class JobOrderSearch(LocalSearch):
    """On a flow line it gives all machines one order of the jobs, so it keeps `same_order_as`."""

    def misfit(self, case: Case) -> str | None:
        if case.misfit("rich_shop"):
            return super().misfit(case)
        return (
            needs.only_job_orders(case)
            or needs.no_deadlines(case)
            or job_orders.permutation_misfit(case.data())
        )


_shop_search = partial(LocalSearch, prefers="flexible_job_shop", first_schedule=_by_longest_path)
TABU = _shop_search(
    name="tabu", summary="Tabu search", cools=False, condition=needs.shop_for_makespan
)

# The more a search makes of a problem's structure, the sooner it stands here.
LOCAL_SEARCHES = [
    _shop_search(
        name="balancing",
        reads="flexible_job_shop",
        summary="Annealing of the machines' loads, for independent tasks",
        condition=lambda case: (
            needs.makespan_alone(case) or parallel.misfit(case.data("flexible_job_shop"))
        ),
    ),
    JobOrderSearch(
        name="iterated_greedy",
        summary="Search over the order of the jobs, for flow lines and no-wait shops",
        condition=needs.without_deadlines(job_orders.misfit),
        suits=needs.follows_a_job_order,
        needs_a_schedule=False,
    ),
    TABU,
    LocalSearch(
        name="job_insertion",
        summary="Takes whole jobs out and puts them back, for shops without buffers",
        condition=needs.without_deadlines(blocking.misfit),
        suits=lambda case: bool(case.problem._shop_rule and case.data().shop_rules.awaited),
    ),
    LocalSearch(
        name="flattening",
        summary="Frees some tasks and orders them again, for projects with maximum lags",
        condition=lambda case: (
            case.misfit("project")
            or needs.makespan_alone(case)
            or flattening.misfit(case.data("general"))
        ),
        suits=needs.has_maximum_lags,
    ),
    LocalSearch(
        name="penalty",
        summary="Nepomiastchy: descent on the price of exceeding capacities",
        function=_by_week,
        condition=needs.suits_penalty,
        suits=needs.has_overtime,
        first_schedule=None,
        cools=False,
        needs_a_schedule=False,
        failure="no descent reached a schedule that meets all the constraints",
    ),
    LocalSearch(
        name="annealing",
        summary="Simulated annealing of machine sequences and modes",
        condition=lambda case: sequences.misfit(case.data("general")),
        suits=needs.suits_annealing,
        needs_a_schedule=False,
    ),
    LocalSearch(
        name="genetic",
        summary="Genetic search over activity lists and modes",
        suits=lambda case: bool(needs.shop_for_makespan(case)) and not needs.has_overtime(case),
        cools=False,
        needs_a_schedule=False,
        failure="the genetic search found no schedule that meets all the constraints",
    ),
    LocalSearch(
        name="list_search",
        reads="rich_shop",
        summary="Simulated annealing of priorities and lists of tasks, for a rich shop",
        needs_a_schedule=False,
    ),
    LocalSearch(
        name="lns",
        summary="Large-neighbourhood search: CP-SAT solves one part after another",
        uses_ortools=True,
    ),
]
