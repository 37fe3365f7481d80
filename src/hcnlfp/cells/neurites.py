"""Dendrites and axons as MorphIO reads them, joined to a soma."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import morphio
import numpy as np

from hcnlfp.arrays import Floats
from hcnlfp.cells import tracing
from hcnlfp.cells.morphology import Kind, Section
from hcnlfp.errors import InputError

_KINDS: dict[int, Kind] = {2: "axon", 4: "apical"}


class Joint(NamedTuple):
    """Where a tree leaves the soma. With `start_um`, its cable is extended back to that point."""

    parent: int
    parent_x: float
    start_um: Floats | None = None


def parse(text: str, extension: str, file_name: str) -> Any:
    """A `morphio.Morphology`, with MorphIO's warnings silenced and its errors made ours."""
    try:
        return morphio.Morphology(
            text,
            extension,
            morphio.Option.allow_unifurcated_section_change,
            morphio.WarningHandlerCollector(),
        )
    except (morphio.MorphioError, RuntimeError, ValueError, IndexError) as error:
        message = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        place = re.search(r"\$STRING\$:(\d+):error", message)
        cause = " ".join(message[place.end() if place else 0 :].split()).rstrip(".")[:200]
        if place:
            # MorphIO reads ahead, so the word that it quotes can be above the line that it names.
            above, word = text.split("\n")[: int(place[1])], re.search(r'"(.+?)"', cause)
            holding = [n for n, line in enumerate(above, 1) if word and word[1] in line]
            raise tracing.refusal(file_name, max(holding, default=len(above)), cause) from None
        raise InputError(f"{file_name}: {cause}.") from None


def sphere(centre_um: Floats, diameter_um: float) -> Section:
    """A cylinder along y that is as long as it is wide, and so has the sphere's area."""
    ends = [[*(centre_um + [0, side * diameter_um / 2, 0]), diameter_um] for side in (-1, 1)]
    return Section("soma", "soma", np.array(ends))


def joined(
    soma: list[Section], traced: Any, joint: Callable[[int], Joint], file_name: str
) -> tuple[Section, ...]:
    """The soma's sections, then every tree of `traced`; `joint` places tree number 0, 1, ..."""
    sections = list(soma)
    counts: Counter[str] = Counter()
    stack = [(root, joint(n)) for n, root in enumerate(traced.root_sections)][::-1]
    while stack:
        branch, (parent, parent_x, start_um) = stack.pop()
        # MorphIO holds single precision; rounding restores the file's decimals.
        points = np.column_stack([branch.points, branch.diameters]).astype(float).round(4)
        if start_um is not None:
            points = np.vstack([[*start_um, points[0, 3]], points])
        kind = _KINDS.get(int(branch.type), "basal")
        stack += [(child, Joint(len(sections), 1.0)) for child in reversed(branch.children)]
        sections.append(Section(f"{kind}[{counts[kind]}]", kind, points, parent, parent_x))
        counts[kind] += 1
    return tracing.tidy(sections, file_name)
