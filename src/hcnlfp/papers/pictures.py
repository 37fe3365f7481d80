"""Figures and animations as image files small enough to keep in a notebook."""

import io
import tempfile
from pathlib import Path

from matplotlib.animation import Animation, PillowWriter
from matplotlib.figure import Figure
from PIL import Image

_FIGURE_DPI = 160
_ANIMATION_DPI = 90


def png(figure: Figure) -> bytes:
    """The figure with a palette of 256 colours, a third of the size of full colour."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=_FIGURE_DPI, facecolor="white")
    image = Image.open(full).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return small.getvalue()


def gif(animation: Animation, fps: int) -> bytes:
    """The animation as a looping GIF, which plays without any script."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "animation.gif"
        animation.save(file, writer=PillowWriter(fps=fps), dpi=_ANIMATION_DPI)
        return file.read_bytes()
