import json

import nbformat
import pytest

from hcnlfp.publish import notebooks, page
from hcnlfp.publish.results import Results


@pytest.fixture
def stored(toy, tmp_path) -> Results:
    """The toy chapter as an earlier run left it."""
    results = Results(tmp_path / "impedance")
    results.folder.mkdir()
    notebook = notebooks.source("impedance")
    answer = {"text/markdown": "The stored answer."}
    notebook.cells[3].outputs = [nbformat.v4.new_output("display_data", answer)]
    nbformat.write(notebook, results.notebook_file)
    (results.folder / "provenance.json").write_text(json.dumps({"parameters": {"beyond": True}}))
    return results


def _markdown(results: Results) -> str:
    return page.markdown(results, lambda mime, content: "")


def test_new_prose_and_comments_reach_the_page_without_a_run(toy, stored):
    toy.edit("The first wording", "A better wording")
    toy.edit("# MORE", "# A new comment")
    toy.edit("# ## Try it", "# ## Try it\n\n# %% [markdown]\n# A new cell.")
    text = _markdown(stored)
    for expected in ("A better wording", "A new comment", "A new cell.", "The stored answer."):
        assert expected in text


def test_new_code_is_never_shown_beside_old_results(toy, stored):
    toy.edit("2 * p.gh_us_cm2", "3 * p.gh_us_cm2")
    executed = nbformat.read(stored.notebook_file, as_version=4)
    assert notebooks.code(executed) != notebooks.code(notebooks.source("impedance"))
    assert "2 * p.gh_us_cm2" in _markdown(stored)


def test_the_page_shows_the_science_and_not_the_reporting(stored):
    text = _markdown(stored)
    assert "chapter.morphology(p.morphology)" in text
    assert not any(call in text for call in ("chapter.figure", "chapter.say", "if p.beyond"))
