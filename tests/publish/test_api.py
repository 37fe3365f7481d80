import re

from hcnlfp.locations import shipped
from hcnlfp.publish import api


def test_the_example_finds_a_theta_resonance():
    (example,) = re.findall(r"```python\n(.*?)```", (shipped("book") / "api.md").read_text(), re.S)
    namespace = {}
    exec(example, namespace)
    assert 3 < namespace["peak"].f_r_hz < 12 and namespace["peak"].q > 1.05


def test_the_documentation_imports_public_names_alone():
    pages = [*shipped("docs").glob("*.md"), shipped("book") / "api.md"]
    text, reference = "\n".join(page.read_text() for page in pages), api.reference()
    for module, names in re.findall(r"from (hcnlfp\S+) import (.*)", text):
        assert all(f"from {module} import {name}\n" in reference for name in names.split(", "))
