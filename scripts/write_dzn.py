"""Writes the .dzn file of each bundled problem. Run by `make instances`."""

from pathlib import Path

import cpmodels as cm

for source in sorted((Path(__file__).parent.parent / "instances").glob("*.json")):
    source.with_suffix(".dzn").write_text(cm.to_minizinc(cm.read(source)).data, encoding="utf-8")
