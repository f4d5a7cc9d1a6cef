"""Where runs happen: on this machine, or on the workers of a Dask scheduler.

Either way, each run has a process of its own beside the thread that watches it.
"""

import os
import queue
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from ...core import InputError, Result
from .tasks import Order, machine, perform

Outcome = tuple[Result, str]
"""A result, and the machine that it is from."""


class Venue(Protocol):
    @property
    def room(self) -> int:
        """How many orders to keep in hand."""
        ...

    def submit(self, order: Order) -> Any:
        """Return a future of the `Outcome`."""

    def stop(self) -> None:
        """Cut short the runs in hand."""


class Local:
    def __init__(self, jobs: int) -> None:
        self.room = jobs
        self._pool, self._stopped = ThreadPoolExecutor(jobs), threading.Event()

    def submit(self, order: Order) -> Any:
        return self._pool.submit(lambda: (perform(order, self._heed, self.room), machine()))

    def stop(self) -> None:
        self._stopped.set()
        self._pool.shutdown()

    def _heed(self, result: Result, stage: str) -> None:
        if self._stopped.is_set():
            raise KeyboardInterrupt


class Cluster:
    """The scheduler itself gives a lost worker's runs to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs: pip install distributed") from None
        try:
            self._client: Any = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    @property
    def room(self) -> int:
        return 2 * sum(self._client.nthreads().values()) + 2

    def submit(self, order: Order) -> Any:
        return self._client.submit(_perform_remotely, _Parcel(order), pure=False)

    def stop(self) -> None:
        self._client.close()


class _Parcel:
    """Keeps Dask from looking for tasks inside an order's tuples."""

    def __init__(self, order: Order) -> None:
        self.order = order


def _perform_remotely(parcel: _Parcel) -> Outcome:
    from distributed import get_worker

    order, sharers = parcel.order, get_worker().state.nthreads
    if order.model is None:
        return perform(order, None, sharers), machine()
    label = order.setting.method
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.py").write_bytes(order.model)
        setting = replace(
            order.setting, method=f"{folder}{os.sep}model.py:{label.partition('.py:')[2]}"
        )
        result = perform(order._replace(setting=setting), None, sharers)
    return replace(result, method=label), machine()


def next_finished(finished: "queue.SimpleQueue[Any]", tick: Callable[[], None]) -> Any:
    """Wait in short spells, so that Ctrl-C is heard on every system."""
    while True:
        try:
            return finished.get(timeout=0.2)
        except queue.Empty:
            tick()
