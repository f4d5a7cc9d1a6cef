"""Ctrl-C on the command line.

A `KeyboardInterrupt` inside an import is unreliable: libraries swallow it, or turn it into an
`ImportError`. So Ctrl-C ends the process outright while a command loads, and is remembered later.
"""

import os
import signal

from .status import INTERRUPTED
from .streams import complain

"""The exit status after Ctrl-C."""


class Interrupts:
    """A context in which any exception that follows Ctrl-C becomes a `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self.loading = True
        """Whether the command has yet to begin, so that there is nothing to save."""
        self.heard = False
        self._installed = False

    def __enter__(self) -> "Interrupts":
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            try:
                signal.signal(signal.SIGINT, self._handle)
            except ValueError:  # only the main thread hears signals
                return self
            self._installed = True
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._installed:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self.heard and isinstance(error, Exception):
            raise KeyboardInterrupt from None

    def _handle(self, *_: object) -> None:
        self.heard = True
        if not self.loading:
            raise KeyboardInterrupt
        try:
            complain("interrupted")
        finally:
            os._exit(INTERRUPTED)
