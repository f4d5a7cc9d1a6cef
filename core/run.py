"""The import path of `Run` that programs may rely on. It is defined in `solving.run`."""

from .solving.run import Progress, Run

__all__ = ["Progress", "Run"]
