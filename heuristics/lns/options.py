"""The options of `lns`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class LnsOptions:
    iterations: int = option(-1, "iterations to run; -1 fits them to problem and time", low=-1)
