"""The JSON Schema of the problem format, for editors and for other programs."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from cpmodels.base import numbers
from cpmodels.base.record import plain
from cpmodels.problems import objective
from cpmodels.problems.description import FORMAT
from cpmodels.problems.kinds import KINDS, description_of

Schema = dict[str, Any]

_TEXT = {"type": "string", "description": 'A fraction such as "1/3", or with a timeline a date.'}
_NUMBER = {"anyOf": [{"type": "number"}, _TEXT]}
_WEIGHTS = {"type": "object", "additionalProperties": _NUMBER}
_STAGE = {"anyOf": [{"type": "string"}, _WEIGHTS]}

# What the validators accept that have a notation of their own.
_ACCEPTED: dict[Any, Schema] = {
    numbers.exact: _NUMBER,
    numbers.non_negative: {"anyOf": [{"type": "number", "minimum": 0}, _TEXT]},
    numbers.positive: {"anyOf": [{"type": "number", "exclusiveMinimum": 0}, _TEXT]},
    objective.any_objective: {"anyOf": [_STAGE, {"type": "array", "items": _STAGE}]},
    objective.read_weights: _WEIGHTS,
    objective.read_limits: _WEIGHTS,
    objective.read_targets: _WEIGHTS,
}


def schema(kind: str | None = None) -> Schema:
    """The JSON Schema of the problem format, for editors and other programs.

    It tells the fields and their types. Only reading a problem checks its names too.

    Args:
        kind: One kind of problem, such as `schedule` or `batch_lab`. By default, any kind.

    Examples:
        >>> import cpmodels as cm
        >>> cm.schema("level")["title"]
        'A problem in the format cpmodels/1'
    """
    names = list(KINDS) if kind is None else [kind]
    models = [(description_of(name), "validation") for name in names]
    references, found = models_json_schema(models, schema_generator=_Generator)  # type: ignore[arg-type]
    definitions = found["$defs"]
    for name in names:
        own = definitions[description_of(name).__name__]
        own["properties"] = {"format": {"const": FORMAT}, **own["properties"]}
        own["required"] = [*own.get("required", []), *["kind"] * (name != "schedule")]
    if task := definitions.get("Task"):
        task["properties"] |= definitions["Mode"]["properties"]
        task |= {
            "required": ["name"],
            "oneOf": [{"required": ["modes"]}, {"required": ["duration"]}],
        }
    if setup := definitions.get("Setup"):
        setup["required"].remove("duration")
        setup["anyOf"] = [{"required": ["duration"]}, {"required": ["forbidden"]}]
    head = {"$schema": _Generator.schema_dialect, "title": f"A problem in the format {FORMAT}"}
    return {**head, "anyOf": list(references.values()), "$defs": definitions}


class _Generator(GenerateJsonSchema):
    def function_plain_schema(self, schema: Any) -> Schema:
        accepted = _ACCEPTED.get(schema["function"]["function"])
        return dict(accepted) if accepted else super().function_plain_schema(schema)

    def encode_default(self, dft: Any) -> Any:
        return plain(dft)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False
