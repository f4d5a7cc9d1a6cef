"""Figures without pyplot, so that none needs a display or stays behind."""

import io
import os
import re
import warnings
from pathlib import Path
from typing import Any

from ...core import InputError
from ...instances.notes import some
from ...instances.writing import write_file
from ..display.tables import printable

try:
    from matplotlib.figure import Figure
except ImportError:
    raise InputError("pictures need: pip install matplotlib") from None

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#000000")
"""Readers who confuse red with green can tell these apart."""
DASHES = ("-", "--", "-.", ":")


class Picture(Figure):
    """A matplotlib figure that shows itself in a notebook."""

    def __init__(self, width: float = 6.4, height: float = 4.2, **more: Any) -> None:
        super().__init__(figsize=(width, height), layout="constrained", **more)

    def _repr_png_(self) -> bytes:
        return image_of(self, "png")


def literal(text: object) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return printable(text).replace("$", r"\$")


def colour(place: int) -> str:
    return COLOURS[place % len(COLOURS)]


def tidy_axes(axes: Any, title: str, x: str, y: str) -> None:
    axes.set(title=literal(title), xlabel=x, ylabel=y)
    axes.spines[["top", "right"]].set_visible(False)


def add_legend(axes: Any, entries: dict[str, Any]) -> None:
    """Labels are given outright, since matplotlib would hide one that begins with _."""
    if entries:
        where = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
        axes.legend(entries.values(), [f" {literal(name)}" for name in entries], **where)


def image_of(figure: Figure, kind: str) -> bytes:
    """matplotlib warns of each glyph that its font lacks. Those warnings become one."""
    data, missing = io.BytesIO(), {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(data, format=kind, dpi=130)
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+)", str(warning.message)):
            missing[chr(int(glyph[1]))] = None
        elif "natively" not in str(warning.message):  # this one only follows a missing glyph
            warnings.warn(warning.message, stacklevel=2)
    if missing:
        cause = f"the font lacks the glyphs {some(list(missing))}, so they are drawn as boxes"
        cure = "name a font that has them under font.family in a matplotlibrc file"
        warnings.warn(f"{cause}; {cure}", RuntimeWarning, stacklevel=2)
    return data.getvalue()


def save(figure: Figure, file: str | os.PathLike[str]) -> None:
    if (kind := Path(file).suffix.lower()[1:]) not in ("svg", "png", "pdf"):
        raise InputError("the name must end in .svg, .png or .pdf", file=str(file))
    write_file(file, image_of(figure, kind))
