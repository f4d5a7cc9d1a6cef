"""The command line. This module imports next to nothing, so that Ctrl-C is handled at once."""

from collections.abc import Sequence
from importlib import import_module

from .interrupts import Interrupts
from .status import BAD_INPUT, FAILED, INTERRUPTED
from .streams import OutputError, complain, flush


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        with Interrupts() as interrupts:
            return _run(argv, interrupts)
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except OutputError as error:
        if not error.reader_left:  # a reader such as head has had enough, which needs no message
            complain(f"error: standard output cannot be written: {error}")
        return FAILED


def _run(argv: Sequence[str] | None, interrupts: Interrupts) -> int:
    """A command's module loads only once the arguments parse."""
    from .arguments import parser

    arguments = parser().parse_args(argv)

    from ...core import InputError
    from ...instances.notes import listening

    module = import_module(f".commands.{arguments.module}", __package__)
    interrupts.loading = False
    try:
        with listening(complain):
            status = getattr(module, f"run_{arguments.command}")(arguments)
    except InputError as error:
        if interrupts.heard:
            raise KeyboardInterrupt from None
        complain(f"error: {error}")
        status = BAD_INPUT
    flush()
    return status
