"""Refuses the columns of rules that sheets cannot state: without them the problem is another."""

from cpmodels.translators.files.sheets.table import Cell, Table, text_of
from cpmodels.translators.files.sheets.values import says_no

# Titles that are named as the fields of the JSON format, by sheet.
_RULES = {
    "operations": ("optional", "gives", "working_time_of", "holds", "consecutive"),
    "resources": (
        *("kind", "members", "initial", "deliveries"),
        *("batch", "no_idle", "same_order_as", "overtime_limit"),
    ),
    "setups": ("uses", "forbidden", "from_any"),
}


def refuse_rich_columns(role: str, table: Table) -> None:
    for cell in filter(_states_a_rule, table.other_cells(*_RULES.get(role, ()))):
        raise cell.error(
            "a spreadsheet cannot state this rule; use JSON or cm.Builder, or rename the column "
            "if it means something else"
        )


def _states_a_rule(cell: Cell) -> bool:
    """Many a list of machines has a column `kind` that only describes them."""
    text = text_of(cell.value)
    if cell.column == "kind":
        return text.lower() in ("pool", "stock")
    return cell.column == "overtime_limit" or not says_no(text)
