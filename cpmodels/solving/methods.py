"""The table of methods."""

from functools import partial

from cpmodels.algorithms.search import Search
from cpmodels.algorithms.shop import dispatch, tabu
from cpmodels.problems.description import Problem
from cpmodels.problems.errors import InputError, located, unknown
from cpmodels.solving.auto import auto
from cpmodels.solving.cpsat_engine import cpsat
from cpmodels.solving.method import Method
from cpmodels.solving.minizinc_engine import minizinc
from cpmodels.solving.options import read_options, split_name
from cpmodels.solving.variants import Case

_shop = partial(Method, reads="flexible_job_shop")


def _auto(case: Case, search: Search) -> None:
    auto(case, search, METHODS.values())


# `auto` takes the first starter and the first improver that fit.
METHODS = {
    method.name: method
    for method in [
        Method("auto", _auto, "A first schedule, then local search and CP-SAT side by side"),
        Method("cpsat", cpsat, "Exact: the CP-SAT model"),
        Method("minizinc", minizinc, "Exact: the MiniZinc model, with the minizinc program"),
        _shop("tabu", tabu.tabu, "Tabu search", role="improver", kernels=tabu.KERNELS),
        _shop("greedy", dispatch.greedy, "One fast pass, longest path first", role="starter"),
        _shop("h1", dispatch.h1, "Ghedjati: the first free machine"),
        _shop("h2", dispatch.h2, "Ghedjati: the fastest machine"),
        _shop("h3", dispatch.h3, "Ghedjati: the least loaded machine, for good"),
        _shop("h4", dispatch.h4, "Ghedjati: a machine drawn by attraction index"),
        _shop("h5", dispatch.h5, "Ghedjati: the most attractive machine, for good"),
        _shop("h6", dispatch.h6, "Ghedjati: the least loaded machine, reconsidered"),
        _shop("h7", dispatch.h7, "Ghedjati: the most attractive machine, reconsidered"),
        _shop("mh1", dispatch.mh1, "Ghedjati: the best of h1, h2 and h3"),
        _shop("mh2", dispatch.mh2, "Ghedjati: the best of h4 and h5"),
    ]
}


def methods(problem: Problem | None = None) -> list[str]:
    """The names of the methods that apply to a problem, or of all methods."""
    return list(METHODS) if problem is None else _fitting(Case(problem))


def read_method(text: str) -> Method:
    """The method that a text such as ``h4:repeats=10`` names, with its options."""
    name, written = split_name(text, "method")
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    with located(f"method {name!r}"):
        return METHODS[name].with_options(read_options(METHODS[name].function, written))


def require_fit(method: Method, case: Case) -> None:
    if reason := method.misfit(case):
        others = ", ".join(_fitting(case))
        raise InputError(f"method {method.name!r} does not fit: {reason}; these do: {others}")


def _fitting(case: Case) -> list[str]:
    return [name for name, method in METHODS.items() if not method.misfit(case)]
