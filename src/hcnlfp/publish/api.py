"""The library's public names, and their reference as Markdown."""

import dataclasses
import inspect
import textwrap
from importlib import import_module
from typing import Any

PUBLIC: dict[str, dict[str, tuple[str, ...]]] = {
    "Cells": {
        "cells.load": ("load_morphology",),
        "cells.morphology": ("Morphology", "cylinder"),
        "cells.compartments": ("discretise", "Compartments"),
        "cells.cell": ("Cell",),
    },
    "Simulations": {
        "engines.run": ("Run", "Current", "Conductance", "Field", "Voltage", "Currents", "Result"),
        "engines.waveforms": ("Step", "Sine", "Chirp", "Sampled", "SynapticEvents"),
        "engines.compute": ("Compute",),
        "engines.linearised": ("impedance", "Impedance"),
        "fields.lead_field": ("lead_field",),
    },
    "Analysis": {
        "files.chirps.read": ("read_recording",),
        "analysis.estimate": ("estimate_impedance",),
        "analysis.impedance": ("Profile", "resonance", "Resonance"),
        "analysis.episodes": ("analyse_spikes", "Method", "Rhythm"),
    },
    "Errors": {"errors": ("InputError",)},
}
_METHODS = {"Compute": ("run", "sweep", "close"), "Compartments": ("trunk_site",)}


def _argument(parameter: inspect.Parameter) -> str:
    text = str(parameter.replace(annotation=parameter.empty))
    return f"{parameter.name}=..." if "<" in text or len(text) > 40 else text


def _signature(name: str, item: Any) -> str:
    if inspect.isclass(item) and issubclass(item, Exception):
        return f"{name}({item.__mro__[1].__name__})"
    arguments = [
        _argument(parameter)
        for parameter in inspect.signature(item).parameters.values()
        if parameter.name != "self"
    ]
    text = f"{name}({', '.join(arguments)})"
    return textwrap.fill(text, 76, subsequent_indent="    ")


def _entry(module: str, name: str) -> str:
    item = getattr(import_module(module), name)
    described = inspect.getdoc(item) or ""
    if dataclasses.is_dataclass(item) and described.startswith(f"{name}("):
        described = ""  # the signature again, which a dataclass makes up
    lines = [f"from {module} import {name}", _signature(name, item)]
    text = "### {}\n\n```text\n{}\n```\n\n{}\n".format(name, "\n".join(lines), described)
    for method in (getattr(item, part) for part in _METHODS.get(name, ())):
        summary = " ".join((inspect.getdoc(method) or "").split())
        text += f"\n- `{_signature(method.__name__, method)}` {summary}"
    return text


def reference() -> str:
    """Each public name with its signature and docstring."""
    parts = []
    for topic, modules in PUBLIC.items():
        parts.append(f"## {topic}")
        parts += [_entry(f"hcnlfp.{m}", name) for m, names in modules.items() for name in names]
    return "\n\n".join(parts)
