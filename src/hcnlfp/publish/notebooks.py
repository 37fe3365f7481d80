"""A chapter as a notebook: read from its source, compared by code, and made fit to keep."""

import ast
import copy
from collections.abc import Iterator

import jupytext
import nbformat
from nbformat import NotebookNode

from hcnlfp.locations import shipped

_BEYOND = "## Beyond the paper"
INJECTED = "injected-parameters"


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _without_beyond(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    inside = False
    for cell in cells:
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            inside = cell.source.startswith(_BEYOND)
        if not inside:
            yield cell


def source(chapter: str, beyond: bool = True) -> NotebookNode:
    """The chapter's text as a notebook that has not run."""
    notebook = jupytext.read(shipped("chapters") / f"{chapter}.py", fmt="py:percent")
    if not beyond:
        notebook.cells = list(_without_beyond(notebook.cells))
    return notebook


def _own_code(notebook: NotebookNode) -> list[NotebookNode]:
    return [c for c in notebook.cells if c.cell_type == "code" and INJECTED not in tags(c)]


def code(notebook: NotebookNode) -> list[str]:
    """Each code cell without its comments and layout, which cannot change a result."""
    return [ast.unparse(ast.parse(cell.source)) for cell in _own_code(notebook)]


def with_current_prose(executed: NotebookNode, current: NotebookNode) -> NotebookNode:
    """Today's text around an earlier run's outputs; the run as it was if the code has changed."""
    if code(executed) != code(current):
        return executed
    merged = copy.deepcopy(current)
    for cell, earlier in zip(_own_code(merged), _own_code(executed), strict=True):
        cell.outputs, cell.execution_count = earlier.outputs, earlier.execution_count
    after = next(i for i, cell in enumerate(merged.cells) if "parameters" in tags(cell)) + 1
    merged.cells[after:after] = [cell for cell in executed.cells if INJECTED in tags(cell)]
    return merged


def tidied(executed: NotebookNode) -> NotebookNode:
    """The notebook without the paths, times and random ids of the machine that ran it."""
    cells = copy.deepcopy(executed.cells)
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": tags(cell)} if tags(cell) else {}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def printed(outputs: list[NotebookNode], stream: str = "stdout") -> str:
    """What a cell wrote to one stream."""
    return "".join(output["text"] for output in outputs if output.get("name") == stream)
