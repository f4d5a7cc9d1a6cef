"""The command line. A command's module loads only once the arguments parse."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from .arguments import parser

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = parser().parse_args(argv)
    try:
        from .output import guarded

        module = import_module(f".{arguments.module}", __package__)
        status = guarded(getattr(module, f"run_{arguments.command}"), arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has had enough
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
