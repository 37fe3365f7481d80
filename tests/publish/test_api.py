import re

from hcnlfp.locations import shipped
from hcnlfp.publish import api


def run_example(page):
    (example,) = re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
    namespace = {}
    exec(example, namespace)
    return namespace


def test_the_example_finds_a_theta_resonance():
    peak = run_example(shipped("book") / "api.md")["peak"]
    assert 3 < peak.f_r_hz < 12 and peak.q > 1.05


def test_the_engines_example_fires_faster_with_more_current():
    silent, slow, fast = run_example(shipped("docs") / "engines.md")["spike_counts"]
    assert 0 == silent < slow < fast


def test_the_documentation_imports_public_names_alone():
    pages = [*shipped("docs").glob("*.md"), shipped("book") / "api.md"]
    text, reference = "\n".join(page.read_text() for page in pages), api.reference()
    for module, names in re.findall(r"from (hcnlfp\S+) import (.*)", text):
        assert all(f"from {module} import {name}\n" in reference for name in names.split(", "))
