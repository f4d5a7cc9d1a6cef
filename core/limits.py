"""What a run may use."""

from dataclasses import dataclass

from .errors import InputError
from .values import as_count, as_number

MOST_THREADS = 1024


@dataclass(frozen=True)
class Limits:
    """Wall-clock seconds, compilation aside, the threads that a solver may start, and memory."""

    seconds: float = 60
    threads: int = 1
    memory: float | None = None
    """Megabytes for the method's process. None means most of what is free."""

    def __post_init__(self) -> None:
        seconds = as_number(self.seconds, "the time limit", place := ("time_limit",))
        if seconds <= 0:
            cause = f"the time limit must be more than 0 seconds, not {seconds}"
            raise InputError(cause, place=place)
        place = ("memory",)
        if self.memory is not None and as_number(self.memory, "the memory limit", place) <= 0:
            cause = f"the memory limit must be more than 0 MB, not {self.memory:g}"
            raise InputError(cause, place=place)
        threads = as_count(self.threads, "the number of threads", ("threads",))
        if threads > MOST_THREADS:
            cause = f"the number of threads must be at most {MOST_THREADS}, not {threads}"
            raise InputError(cause, place=("threads",))
        vars(self).update(seconds=seconds, threads=threads)
