"""cpmodels schema"""

import json
from typing import Annotated

import typer

import cpmodels as cm


def schema(
    kind: Annotated[
        str | None, typer.Argument(metavar="[KIND]", help="One kind of problem.")
    ] = None,
) -> None:
    """Print the JSON Schema of the problem format."""
    print(json.dumps(cm.schema(kind), indent=2))
