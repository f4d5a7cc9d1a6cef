"""What a run may use."""

from dataclasses import dataclass

from .errors import InputError
from .values import as_count, as_number


@dataclass(frozen=True)
class Limits:
    """Wall-clock seconds, compilation aside, and the threads that a solver may start."""

    seconds: float = 60
    threads: int = 1

    def __post_init__(self) -> None:
        seconds = as_number(self.seconds, "the time limit")
        if seconds <= 0:
            raise InputError(f"the time limit must be more than 0 seconds, not {seconds}")
        vars(self).update(seconds=seconds, threads=as_count(self.threads, "the number of threads"))
