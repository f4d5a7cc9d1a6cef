"""The processes that a method starts, such as a solver's program, and how to end them all."""

import ctypes
import os
import sys
from collections.abc import Iterable
from contextlib import suppress

import psutil

_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, keep a process whose parent has ended among this process's descendants."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def family(pid: int) -> list[psutil.Process]:
    """Return a process and those that it has started."""
    try:
        return [process := psutil.Process(pid), *process.children(recursive=True)]
    except psutil.Error:
        return []


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def kill_descendants() -> None:
    """End all that this process has started. One of them may start another just before it ends."""
    for _ in range(10):
        if not (descendants := family(os.getpid())[1:] or _others_in_group()):
            return
        kill(descendants)
        psutil.wait_procs(descendants, timeout=0.1)


def _others_in_group() -> list[psutil.Process]:
    """Where orphans cannot be adopted, they still share the process group that a worker leads."""
    if sys.platform in ("linux", "win32") or os.getpgrp() != os.getpid():
        return []
    others = []
    for process in psutil.process_iter():
        with suppress(OSError):
            if process.pid != os.getpid() and os.getpgid(process.pid) == os.getpid():
                others.append(process)
    return others
