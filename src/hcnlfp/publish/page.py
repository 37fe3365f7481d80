"""An executed chapter as a page of MyST Markdown."""

import ast
import base64
import html
import io
import re
import textwrap
from collections.abc import Callable, Iterator

import nbformat
from nbformat import NotebookNode
from PIL import Image

from hcnlfp.publish import notebooks
from hcnlfp.publish.results import Results

# Takes an image's media type and bytes, and returns the address under which the page finds it.
ImageStore = Callable[[str, bytes], str]

_SHOWS_OUTPUT = re.compile(
    r"chapter\.(say|figure|animation|table|claims|report|departures|finish)\("
)
_FOLDED = {
    "parameters": "Default parameters",
    notebooks.INJECTED: "Parameters given to this run",
    "hide-input": "Code",
}


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _folded(summary: str, body: str) -> str:
    return f'<details class="hcnlfp-fold"><summary>{summary}</summary>\n\n{body}\n\n</details>'


def _science(source: str) -> str:
    """The cell without the calls that only put its captions, prose and verdicts on the page."""
    lines, statements = source.split("\n"), ast.parse(source).body
    left_out: set[int] = set()
    match statements:
        case [ast.If(test=ast.Attribute(attr="beyond"), body=body, orelse=[]) as guard]:
            left_out, statements = {guard.lineno}, body
    for statement in statements:
        if isinstance(statement, ast.Expr) and _SHOWS_OUTPUT.match(ast.unparse(statement)):
            left_out.update(range(statement.lineno, (statement.end_lineno or 0) + 1))
    kept = "\n".join(line for number, line in enumerate(lines, 1) if number not in left_out)
    return re.sub(r"\n{3,}", "\n\n", textwrap.dedent(kept)).strip()


def _input(cell: NotebookNode) -> str:
    shown, tags = _science(cell.source), notebooks.tags(cell)
    if not shown or "remove-input" in tags:
        return ""
    summary = next((_FOLDED[tag] for tag in tags if tag in _FOLDED), None)
    if "= start(" in shown:
        summary = "Imports and set-up"
    return _folded(summary, _fenced(shown, "python")) if summary else _fenced(shown, "python")


def _image(mime: str, output: NotebookNode, store: ImageStore) -> str:
    content = base64.b64decode(output.data[mime])
    width, height = Image.open(io.BytesIO(content)).size
    alt = html.escape(" ".join(output.data.get("text/plain", "").split()))
    address = store(mime, content)
    tag = f'<img src="{address}" alt="{alt}" width="{width}" height="{height}">'
    linked = tag if address.startswith("data:") else f'<a href="{address}">{tag}</a>'
    return f'<div class="hcnlfp-figure">{linked}</div>'


def _outputs(cell: NotebookNode, store: ImageStore) -> Iterator[str]:
    for output in cell.outputs:
        data = output.get("data", {})
        if mime := next((kind for kind in ("image/png", "image/gif") if kind in data), None):
            yield _image(mime, output, store)
        elif "text/markdown" in data:
            yield data["text/markdown"]
        elif "text/plain" in data:
            yield _fenced(data["text/plain"], "text")


def markdown(results: Results, store: ImageStore) -> str:
    """The chapter's current prose, with the code and outputs of this run."""
    executed = nbformat.read(results.notebook_file, as_version=4)
    current = notebooks.source(results.folder.name, results.provenance["parameters"]["beyond"])
    blocks, printed = [], ""
    for cell in notebooks.with_current_prose(executed, current).cells:
        if cell.cell_type == "code":
            blocks += [_input(cell), *_outputs(cell, store)]
            printed += notebooks.printed(cell.outputs)
        else:
            blocks.append(cell.source)
    if printed:
        summary = "This run's numbers, with the tolerances of the regression test"
        blocks.append(_folded(summary, _fenced(printed, "text")))
    return "\n\n".join(block for block in blocks if block) + "\n"
