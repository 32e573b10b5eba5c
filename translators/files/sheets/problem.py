"""From a set of sheets to a problem."""

from collections.abc import Mapping, Sequence
from typing import Any

from cpmodels.base.errors import InputError, located, unknown
from cpmodels.problems.objective import objective_from_text
from cpmodels.problems.problem import Problem
from cpmodels.problems.timeline import Timeline, read_zone
from cpmodels.translators.files.sheets import plant
from cpmodels.translators.files.sheets.cell_reader import CellReader
from cpmodels.translators.files.sheets.operations import (
    OPERATIONS,
    Operations,
    require_few_operations,
)
from cpmodels.translators.files.sheets.table import (
    Cell,
    Layout,
    Sheet,
    Table,
    key_of,
    notify,
    text_of,
)
from cpmodels.translators.files.sheets.values import Style, read_unit

_SETTINGS = (
    "name",
    "start_date",
    "time_unit",
    "time_zone",
    "weeks",
    "objective",
    "date_order",
    "decimal",
)
_LAYOUTS = {
    "operations": OPERATIONS,
    "resources": plant.RESOURCES,
    "calendars": plant.CALENDARS,
    "setups": plant.SETUPS,
    "settings": Layout(("setting", "value")),
}
_SHEETS = {name.removesuffix("s"): name for name in _LAYOUTS} | {
    "order": "operations",
    "machine": "resources",
    "shift": "calendars",
}


def read_sheets(sheets: Sequence[Sheet], options: Mapping[str, Any]) -> Problem:
    """The `options` of `read` win over the sheet of settings."""
    tables = _tables(sheets)
    settings = _settings(tables.get("settings"))
    stated = {name: cell.value for name, cell in settings.items()} | dict(options)
    if "time_unit" in settings:
        with settings["time_unit"].located() as value:
            read_unit(value)
    reader = CellReader(tables.values(), stated)
    if "start_date" in stated:
        places = {name: cell.place for name, cell in settings.items() if name not in options}
        reader.timeline = timeline_of(stated, reader.style, places)
    operations = Operations(tables["operations"], reader)
    fields = operations.fields()
    resources = plant.resources_of(tables.get("resources"), operations.used, reader)
    if "calendars" in tables:
        plant.add_calendars(tables["calendars"], resources, reader)
    if "setups" in tables:
        fields["setups"] = plant.setups_of(tables["setups"], resources, fields["tasks"], reader)
        for machine in {setup["resource"] for setup in fields["setups"]}:
            resources[machine]["setups_pause"] = True  # They need people, so breaks pause them.
    fields |= {"resources": list(resources.values()), "timeline": reader.timeline}
    if "name" in settings:
        fields["name"] = reader.name(settings["name"])
    problem = Problem.from_dict(fields)
    if "objective" in settings:
        with settings["objective"].located() as value:
            problem = problem.replace(objective=objective_from_text(text_of(value)))
    for table in tables.values():
        table.mention_unused()
    return problem


def timeline_of(stated: Mapping[str, Any], style: Style, places: Mapping[str, str]) -> Timeline:
    """`places` has the cells of the values that do not come from options."""
    with located(places.get("time_zone", "time_zone")):
        zone = read_zone(stated.get("time_zone"))
    with located(places.get("start_date", "start_date")):
        fields: dict[str, Any] = {"start": style.date(stated["start_date"]), "unit": style.unit}
        timeline = Timeline(**fields, zone=zone)
    with located(places.get("weeks")):
        return timeline.replace(weeks=stated["weeks"]) if "weeks" in stated else timeline


def _tables(sheets: Sequence[Sheet]) -> dict[str, Table]:
    """The operations come first. Their sheet may have any name if only one has their columns."""
    roles: dict[str, Sheet] = {}
    others = []
    for sheet in (sheet for sheet in sheets if sheet.rows):
        role = _SHEETS.get(key_of(sheet.name or "").removesuffix("s"))
        if role is None:
            others.append(sheet)
        elif (first := roles.setdefault(role, sheet)) is not sheet:
            raise InputError(f"the sheets {first.name!r} and {sheet.name!r} both hold {role}")
    if "operations" not in roles:
        roles["operations"] = _operations_among(others)
    for sheet in others:
        if sheet is not roles["operations"]:
            notify(
                f"the sheet {sheet.name!r} is not used; the known ones are {', '.join(_LAYOUTS)}"
            )
    require_few_operations(roles["operations"])
    return {role: Table(roles[role], layout) for role, layout in _LAYOUTS.items() if role in roles}


def _operations_among(sheets: list[Sheet]) -> Sheet:
    if not sheets:
        raise InputError("there is no sheet of operations")
    counts = [OPERATIONS.header_in(sheet)[0] for sheet in sheets]
    required = len(OPERATIONS.required)
    whole = [sheet.name for sheet, n in zip(sheets, counts, strict=True) if n == required]
    if whole[1:]:
        raise InputError(
            f"the sheets {whole[0]!r} and {whole[1]!r} both hold operations; "
            "name the one to read 'operations'"
        )
    return sheets[counts.index(max(counts))]


def _settings(table: Table | None) -> dict[str, Cell]:
    known = {key_of(name): name for name in _SETTINGS} | {"start": "start_date"}
    settings: dict[str, Cell] = {}
    for row in table.rows if table else ():
        with row["setting"].located() as value:
            if (name := known.get(key_of(text_of(value)))) is None:
                raise unknown("setting", value, _SETTINGS)
            if name in settings:
                raise InputError(f"{name} is set twice")
        if not row["value"].is_blank:
            with row["value"].located():
                settings[name] = row["value"]
    return settings
