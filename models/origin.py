"""The note that `formulate` leaves on a model. It survives cloning and pickling."""

from typing import NamedTuple

from ..core import Problem
from .options import MilpOptions

_ATTRIBUTE = "_orienteer_origin"


class Origin(NamedTuple):
    """What a model that `formulate` has built remembers, so that `solve` can take it back."""

    problem: Problem
    method: str
    options: MilpOptions
    rows: tuple[str, ...]
    """The names of its families of rows."""


def set_origin(model: object, origin: Origin) -> None:
    setattr(model, _ATTRIBUTE, origin)


def origin_of(model: object) -> Origin | None:
    return getattr(model, _ATTRIBUTE, None)
