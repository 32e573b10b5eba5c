"""What the descriptions of all kinds of problem have in common."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from pydantic import StrictStr, model_validator

from cpmodels.problems import json_text
from cpmodels.problems.display import html_paragraph
from cpmodels.problems.entries import Row
from cpmodels.problems.errors import InputError
from cpmodels.problems.objective import Goal, objective_in_words
from cpmodels.problems.record import Name, Record, plain

FORMAT = "cpmodels/1"


class Description(Record):
    """A problem of any `kind`, in the user's names and numbers. Immutable and validated."""

    kind: str
    name: Name | None = None
    description: StrictStr | None = None

    _entry: ClassVar[type[Row]]  # What its schedules are made of.

    if TYPE_CHECKING:
        objective: Goal  # Each kind declares its own, where it reads best in a file.
    else:

        def __new__(cls, /, **fields):
            """Fields that name another `kind` make a description of that kind."""
            from cpmodels.problems.kinds import kind_named

            default = "schedule" if cls is Description else cls.model_fields["kind"].default
            made = kind_named(fields.get("kind", default)).description
            return super().__new__(made) if issubclass(made, cls) else made(**fields)

    @model_validator(mode="before")
    @classmethod
    def _check_format(cls, fields: Any) -> Any:
        return json_text.require_format(fields, FORMAT) if isinstance(fields, dict) else fields

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        return cls(**fields)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json_text.loads(text))

    def to_dict(self) -> dict[str, Any]:
        kind = {} if self.kind == "schedule" else {"kind": self.kind}
        return {"format": FORMAT, **kind, **super().to_dict(), "objective": plain(self.objective)}

    def to_json(self) -> str:
        return json_text.dumps(self.to_dict())

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<{type(self).__name__}{name}: {size_in_words(self)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        name, goal = self.name or type(self).__name__, objective_in_words(self.objective)
        return html_paragraph(f"{name}: {size_in_words(self)}. Objective: {goal}.") + self._html()

    def _html(self) -> str:
        """A table of the first few parts."""
        raise NotImplementedError

    def _counts(self) -> dict[str, int]:
        """How many parts it has, by their noun."""
        raise NotImplementedError

    def _table(self, entries: Iterable[Any]) -> list[dict[str, Any]]:
        """A schedule's entries, with whatever the description adds to them for a reader."""
        return [entry.to_dict() for entry in entries]


Kind = TypeVar("Kind", bound=Description)


def require_problem(problem: object) -> Description:
    """Catch a file name or a result passed where a problem belongs."""
    if not isinstance(problem, Description):
        advice = "make one with cm.read, cm.example or cm.Builder().build()"
        raise InputError(f"expected a Problem, got {type(problem).__name__}; {advice}")
    return problem


def require_kind(problem: object, kind: type[Kind]) -> Kind:
    if not isinstance(problem, kind):
        raise InputError(f"expected a {kind.__name__}, got {type(problem).__name__}")
    return problem


def size_in_words(problem: Description) -> str:
    counts = problem._counts().items()
    return ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts)


def distinct_names(field: str, parts: Sequence[Any]) -> dict[str, int]:
    """The position of each part, by its name."""
    positions: dict[str, int] = {}
    for position, part in enumerate(parts):
        first = positions.setdefault(part.name, position)
        if first != position:
            raise InputError(
                f"{field}[{position}]: duplicate name {part.name!r}, also used by {field}[{first}]"
            )
    return positions
