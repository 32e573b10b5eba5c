"""`to_minizinc`: a problem as model text and data text."""

import re
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number, Positive
from cpmodels.problems.description import Description
from cpmodels.solving.conditions import require_model_fits, require_one_objective
from cpmodels.solving.engines.minizinc_program import driver, solver_named
from cpmodels.solving.options import validated
from cpmodels.solving.variants import VARIANTS, Case
from cpmodels.translators.files.dzn import to_dzn
from cpmodels.translators.files.examples import bundled
from cpmodels.translators.files.reading import as_path
from cpmodels.translators.files.writing import make_folder, require_writable, write_whole
from cpmodels.translators.parts.model_data import ModelData
from cpmodels.translators.standalone import dzn

if TYPE_CHECKING:
    from minizinc import Instance

_MODELS = bundled("minizinc_models")
_NO_STANDALONE = ("general", "rich_shop")
_OWN_INCLUDE = re.compile(r'^include "(lib/\w+\.mzn)";\n', re.MULTILINE)


@dataclass(frozen=True, repr=False)
class MinizincModel:
    """A self-contained `model` and its `data`, both as text."""

    model: str
    data: str

    def write(self, folder: str | PathLike[str]) -> tuple[Path, Path]:
        """Write model.mzn and data.dzn, and return their paths.

        Args:
            folder: Where to write them. It is made if need be.
        """
        paths = as_path(folder) / "model.mzn", as_path(folder) / "data.dzn"
        make_folder(as_path(folder))
        for path in paths:
            require_writable(path)
        for path, text in zip(paths, (self.model, self.data), strict=True):
            write_whole(path, text)
        return paths

    def instance(self, solver: str | None = None) -> "Instance":
        """The model and its data as an `Instance` of the package minizinc, to extend and solve.

        Args:
            solver: A solver's name, id or tag. By default Chuffed if installed, or else Gecode.
        """
        program, chosen = driver(), solver_named(solver)
        from minizinc import Instance

        instance = Instance(chosen, driver=program)
        instance.add_string(f"{self.model}\n{self.data}")
        return instance


def to_minizinc(
    problem: Description, *, time_step: object = None, standalone: bool = False
) -> MinizincModel:
    """The MiniZinc model of a problem's variant, with the problem as its data.

    Args:
        problem: A problem with a single objective.
        time_step: Makes the time grid finer, which helps if tasks may be interrupted.
        standalone: Use the standalone model, whose data a person can read and edit. It states only
            its paper's problem, and anything else is refused.

    Examples:
        >>> import cpmodels as cm
        >>> cm.to_minizinc(cm.example("ft06")).data.splitlines()[0]
        '% Data for job_shop.mzn, written by cpmodels.'
    """
    require_one_objective(problem, "a single model")
    step = validated("time_step", Positive | None, time_step)
    return _standalone(Case(problem), step) if standalone else texts(Case(problem, step).data())


def _standalone(case: Case, step: Number | None) -> MinizincModel:
    """That of the narrowest variant whose model can state the problem."""
    variants = [name for name in VARIANTS if name not in _NO_STANDALONE and not case.misfit(name)]
    reasons = []
    for variant in variants:
        translator = import_module(f"cpmodels.translators.standalone.{variant}")
        try:
            parameters = translator.parameters(case.problem, step)
        except InputError as error:
            reasons.append(f"the standalone model {variant} cannot state this problem: {error}")
            continue
        model = _read(f"standalone/{variant}.mzn")
        title = f"{case.problem.name or 'A problem'}, as data for the standalone {variant}.mzn."
        return MinizincModel(model, dzn.to_dzn(title, parameters, model))
    reason = reasons[0] if reasons else f"no standalone model fits, as {case.misfit('project')}"
    raise InputError(f"{reason}; use --to minizinc (in Python, leave out standalone=True)")


def texts(data: ModelData) -> MinizincModel:
    require_model_fits(data)
    model = _OWN_INCLUDE.sub(lambda found: f"\n{_read(found[1])}", _read(f"{data.variant}.mzn"))
    return MinizincModel(model, to_dzn(data))


def _read(name: str) -> str:
    return _MODELS.joinpath(name).read_text(encoding="utf-8")
