"""The table of methods."""

from functools import partial
from typing import Any

from pydantic import PositiveInt

from cpmodels.algorithms.compiled import Kernels
from cpmodels.algorithms.coupled import closed_form, greedy, pattern_graph
from cpmodels.algorithms.lab.hare_and_tortoise import hare_and_tortoise
from cpmodels.algorithms.level import assignment, edd_matching, heuristics
from cpmodels.algorithms.operator_absence import list_heuristics, one_period, partition_dp
from cpmodels.algorithms.operators import lawler
from cpmodels.algorithms.preemptive import list_scheduling, lp_methods
from cpmodels.algorithms.project import enumeration, serial
from cpmodels.algorithms.rich import dispatch as rich_dispatch
from cpmodels.algorithms.robot import gilmore_gomory, insertion
from cpmodels.algorithms.search import Search
from cpmodels.algorithms.shop import dispatch
from cpmodels.base.errors import InputError, located, unknown
from cpmodels.problems.description import Description, require_problem
from cpmodels.solving import conditions as needs
from cpmodels.solving.auto import auto, searches_for
from cpmodels.solving.crews import without_crews
from cpmodels.solving.engines.cpsat import cpsat
from cpmodels.solving.engines.minizinc import minizinc
from cpmodels.solving.lexicographic import stages_of
from cpmodels.solving.local_searches import LOCAL_SEARCHES, TABU, LocalSearch
from cpmodels.solving.method import Method
from cpmodels.solving.options import options_of, read_options, split_name
from cpmodels.solving.variants import Case

_model = partial(Method, condition=needs.model_fits, may_wait=True)
_shop = partial(Method, reads="flexible_job_shop", condition=needs.no_deadlines_or_limits)
_makespan_shop = partial(_shop, condition=needs.makespan_alone)
_absence = partial(Method, reads="operator_absence", condition=needs.no_deadlines_or_limits)
_level = partial(Method, reads="level")
_cell = partial(Method, reads="robot_cell")
_coupled = partial(Method, reads="coupled_tasks")
_preemptive = partial(Method, reads="preemptive_project")
_general = partial(Method, reads="general")


class MisfitError(InputError):
    """A method refuses a problem, for a `reason`."""

    reason = ""


def _auto(case: Case, search: Search[Any], *, iterations: PositiveInt | None = None) -> None:
    auto(case, search, METHODS, iterations)


# `auto` takes the first exact method and the first starter that fit, and then the local searches.
# Methods for different kinds of problem may share a name.
METHODS = [
    Method(
        "auto",
        _auto,
        "A special exact method, or a first schedule that is then improved",
        may_wait=True,
    ),
    _model("cpsat", cpsat, "Exact: the CP-SAT model", uses_ortools=True),
    _model("minizinc", minizinc, "Exact: the MiniZinc model, with the minizinc program"),
    *LOCAL_SEARCHES,
    _makespan_shop("greedy", dispatch.greedy, "One fast pass, longest path first", role="starter"),
    _shop("h1", dispatch.h1, "Ghedjati: the first free machine"),
    _shop("h2", dispatch.h2, "Ghedjati: the fastest machine"),
    _shop("h3", dispatch.h3, "Ghedjati: the least loaded machine, for good"),
    _shop("h4", dispatch.h4, "Ghedjati: a machine drawn by attraction index"),
    _shop("h5", dispatch.h5, "Ghedjati: the most attractive machine, for good"),
    _shop("h6", dispatch.h6, "Ghedjati: the least loaded machine, reconsidered"),
    _shop("h7", dispatch.h7, "Ghedjati: the most attractive machine, reconsidered"),
    _shop("mh1", dispatch.mh1, "Ghedjati: the best of h1, h2 and h3"),
    _shop("mh2", dispatch.mh2, "Ghedjati: the best of h4 and h5"),
    _absence(
        "subset_sum",
        one_period.subset_sum,
        "Exact: one machine with one unattended period",
        condition=needs.one_machine(one_period.one_period_misfit, one_period.table_misfit),
        role="exact",
        suits=lambda case: one_period.is_quick(case.data()),
    ),
    _absence(
        "fptas",
        one_period.fptas,
        "Within 1 + epsilon of the optimum: one machine with one unattended period",
        condition=needs.one_machine(one_period.one_period_misfit),
    ),
    _absence(
        "partition_dp",
        partition_dp.partition_dp,
        "Exact: one machine with a few unattended periods",
        condition=needs.one_machine(partition_dp.table_misfit),
        role="exact",
        suits=lambda case: partition_dp.table_size(case.data()) <= partition_dp.QUICK_STATES,
    ),
    _absence(
        "first_fit", list_heuristics.first_fit, "Lehoux: each task of a list at its earliest place"
    ),
    _absence(
        "list_scheduling",
        list_heuristics.list_scheduling,
        "Lehoux: the first task of a list that can start",
        role="starter",
        suits=needs.all_ready_for_makespan,
    ),
    _general("serial", serial.serial, "Priority rules, one task at a time", role="starter"),
    Method(
        "dispatch",
        rich_dispatch.dispatch,
        "Priority rules for a rich shop, one task at a time",
        reads="rich_shop",
        role="starter",
    ),
    _general(
        "enumeration",
        enumeration.enumeration,
        "Exact: Słowiński's implicit enumeration",
        condition=needs.no_shop_rules,
    ),
    Method(
        "lawler",
        lawler.lawler,
        "Exact: a shop with one or two operators",
        reads="operator_shop",
        condition=needs.unlimited(lawler.lawler_misfit),
        role="exact",
        suits=lambda case: case.data().size <= lawler.QUICK_SIZE,
    ),
    Method(
        "priority_sharing",
        lawler.priority_sharing,
        "Any number of operators share out the most urgent tasks",
        reads="operator_shop",
        condition=needs.unlimited(lawler.sharing_misfit),
        role="starter",
    ),
    _preemptive(
        "two_phase",
        lp_methods.two_phase,
        "Słowiński: a linear program for the loads, then partial schedules by flow",
        condition=needs.of_data(lp_methods.two_phase_misfit),
        uses_ortools=True,
        role="exact",
        suits=lambda case: lp_methods.two_phases_suffice(case.data()),
    ),
    _preemptive(
        "preemptive_list",
        list_scheduling.preemptive_list,
        "Priority rules, with and without interruptions",
        role="starter",
    ),
    _preemptive(
        "one_phase",
        lp_methods.one_phase,
        "Słowiński: a linear program over allocation variants; exact if exhaustive",
        condition=needs.of_data(lp_methods.one_phase_misfit),
        uses_ortools=True,
        role="improver",
        options={"exhaustive": True},
    ),
    Method(
        "hare_and_tortoise",
        hare_and_tortoise,
        "Lehoux: shares a laboratory's bars between the two phases",
        reads="batch_lab",
        role="starter",
    ),
    _level(
        "two_types",
        heuristics.two_types,
        "Exact: the closed form for two types",
        condition=needs.of_data(heuristics.two_types_misfit),
        role="exact",
    ),
    _level(
        "edd_matching",
        edd_matching.edd_matching,
        "Exact for max_abs: bisection over matchings",
        condition=needs.of_data(edd_matching.misfit),
        role="exact",
    ),
    _level(
        "assignment",
        assignment.assignment,
        "Exact for the sums of deviations, with a certificate",
        condition=needs.of_data(assignment.misfit),
        uses_ortools=True,
        role="exact",
    ),
    _level("due_date", heuristics.due_date, "Inman and Bulfin: by ideal times", role="starter"),
    _level("divisor", heuristics.divisor, "A divisor method of apportionment"),
    _level("symmetric", heuristics.symmetric, "Lehoux: a compact symmetric sequence"),
    _cell(
        "gilmore_gomory",
        gilmore_gomory.gilmore_gomory,
        "Exact: a robot between two machines without buffers",
        condition=needs.of_data(gilmore_gomory.misfit),
        role="exact",
    ),
    _cell("insertion", insertion.insertion, "Each part in its best place", role="starter"),
    _coupled(
        "pattern_graph",
        pattern_graph.pattern_graph,
        "Exact: identical coupled tasks, finite or cyclic",
        condition=needs.of_data(pattern_graph.misfit),
        role="exact",
        suits=lambda case: pattern_graph.is_quick(case.data()),
    ),
    _coupled(
        "closed_form",
        closed_form.closed_form,
        "Lehoux: the conjectured best cycle of coupled tasks",
        condition=needs.of_data(closed_form.misfit),
        role="starter",
    ),
    _coupled(
        "greedy",
        greedy.greedy,
        "Coupled tasks at their first starts, in an order that is improved",
        condition=needs.of_data(greedy.misfit),
        role="starter",
    ),
]


def methods(problem: Description | None = None) -> list[str]:
    """List the names of the methods that `solve` takes.

    Args:
        problem: If given, only the methods that apply to it are listed.

    Examples:
        >>> import cpmodels as cm
        >>> "h1" in cm.methods(cm.example("ft06")), "lawler" in cm.methods(cm.example("ft06"))
        (True, False)
    """
    found = METHODS if problem is None else fitting(*map(Case, stages_of(require_problem(problem))))
    return list(dict.fromkeys(method.name for method in found))


def read_method(text: str, kind: str | None = None) -> Method:
    """The method that a text such as ``h4:repeats=10`` names, with its options.

    Of several with that name it is the one for a `kind`; without one, that with the most options.
    """
    name, written = split_name(text, "method")
    if not (named := [method for method in METHODS if method.name == name]):
        raise unknown("method", name, methods())
    method = max(named, key=lambda each: (each.kind == kind, len(options_of(each.function))))
    with located(f"method {name!r}"):
        return method.with_options(read_options(method.function, written))


def require_fit(method: Method, *cases: Case) -> None:
    if reason := next(filter(None, map(method.misfit, cases)), None):
        others = ", ".join(each.name for each in fitting(*cases))
        error = MisfitError(f"method {method.name!r} does not fit: {reason}; these do: {others}")
        error.reason = reason
        raise error


def kernels_of(method: Method, problem: Description) -> list[Kernels]:
    """The kernels that a method may need compiled for a problem."""
    found: list[Kernels | None] = []
    if method.name != "auto" and not isinstance(method, LocalSearch):
        return []
    for case in map(Case, stages_of(problem)):
        if method.name == "auto":
            found += [each.kernels(case) for each in searches_for(case)]
            if shop := without_crews(case):
                found.append(TABU.kernels(shop))
        elif isinstance(method, LocalSearch) and not method.misfit(case):
            found.append(method.kernels(case))
    return list(dict.fromkeys(filter(None, found)))


def fitting(*cases: Case) -> list[Method]:
    return [method for method in METHODS if not any(map(method.misfit, cases))]
