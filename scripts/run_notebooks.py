"""Runs notebooks in full and stores their outputs.

python scripts/run_notebooks.py notebooks/quick_start.ipynb ...
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def run(file):
    notebook = nbformat.read(file, as_version=4)
    NotebookClient(notebook, timeout=None, record_timing=False).execute(cwd=file.parent)
    for cell in notebook.cells:
        if cell.cell_type == "code":  # Progress bars and notices are not worth keeping.
            cell.outputs = [each for each in cell.outputs if each.get("name") != "stderr"]
    nbformat.write(notebook, file)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        run(Path(name))
