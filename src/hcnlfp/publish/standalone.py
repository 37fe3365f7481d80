"""One chapter as a single HTML file that needs no network and no other file."""

import base64
import io
import json
import tempfile
from pathlib import Path

import yaml
from pygments.formatters import HtmlFormatter
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

from hcnlfp.locations import shipped
from hcnlfp.publish import page
from hcnlfp.publish.extension import mathjax_file
from hcnlfp.publish.results import BuildError, Results

_TEMPLATE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="hcnlfp-standalone">
<main>{body}</main>
<script>window.MathJax = {{options: {{processHtmlClass: "math"}}}};</script>
<script>{mathjax}</script>
</body>
</html>
"""


def _embedded(mime: str, content: bytes) -> str:
    return f"data:{mime};base64,{base64.b64encode(content).decode()}"


def _settings() -> dict[str, object]:
    book = yaml.safe_load((shipped("book") / "_config.yml").read_text(encoding="utf-8"))
    config, shared = book["sphinx"]["config"], ("bibtex_", "myst_", "smartquotes")
    return {name: value for name, value in config.items() if name.startswith(shared)} | {
        "extensions": ["myst_parser", "sphinxcontrib.bibtex", "sphinx_design"],
        "myst_enable_extensions": book["parse"]["myst_enable_extensions"],
        "bibtex_bibfiles": [str(shipped("book") / "references.bib")],
        "html_permalinks": False,
        # The book's other pages are not here, and their links stay as text.
        "suppress_warnings": ["myst.xref_missing", "ref.doc", "ref.ref"],
    }


def _convert(markdown: str) -> dict[str, str]:
    warnings = io.StringIO()
    with tempfile.TemporaryDirectory() as scratch, patch_docutils(), docutils_namespace():
        source, out = Path(scratch) / "source", Path(scratch) / "out"
        source.mkdir()
        (source / "index.md").write_text(markdown, encoding="utf-8")
        app = Sphinx(source, None, out, out / "trees", "json", _settings(), None, warnings)
        app.build()
        if warnings.getvalue():
            raise BuildError(f"The page has warnings.\n{warnings.getvalue()}")
        return json.loads((out / "index.fjson").read_text(encoding="utf-8"))


def write(results: Results) -> None:
    """Write CHAPTER.html beside the executed notebook."""
    references = "\n## References\n\n```{bibliography}\n```\n"
    converted = _convert(page.markdown(results, _embedded) + references)
    style = (shipped("book") / "_static" / "hcnlfp.css").read_text(encoding="utf-8")
    text = _TEMPLATE.format(
        title=converted["title"],
        style=style + HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        body=converted["body"],
        mathjax=mathjax_file().read_text(encoding="utf-8").replace("</script", r"<\/script"),
    )
    results.notebook_file.with_suffix(".html").write_text(text, encoding="utf-8")
