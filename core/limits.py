"""What a run may use."""

from dataclasses import dataclass

from .errors import InputError
from .values import as_count, as_number


@dataclass(frozen=True)
class Limits:
    """Wall-clock seconds, compilation aside, the threads that a solver may start, and memory."""

    seconds: float = 60
    threads: int = 1
    memory: float | None = None
    """Megabytes for the method's process. None means most of what is free."""

    def __post_init__(self) -> None:
        seconds = as_number(self.seconds, "the time limit")
        if seconds <= 0:
            raise InputError(f"the time limit must be more than 0 seconds, not {seconds}")
        if self.memory is not None and as_number(self.memory, "the memory limit") <= 0:
            raise InputError(f"the memory limit must be more than 0 MB, not {self.memory:g}")
        vars(self).update(seconds=seconds, threads=as_count(self.threads, "the number of threads"))
