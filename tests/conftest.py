import json
import os
import signal
from pathlib import Path
from typing import NamedTuple

import pytest

from orienteer.compare.cli import main


@pytest.fixture
def data():
    """The folder of public benchmark files."""
    folder = os.environ.get("ORIENTEER_DATA")
    if not folder or not Path(folder, "sop").is_dir():
        pytest.skip("set ORIENTEER_DATA to the folder of benchmark files (see docs/benchmarks.md)")
    return Path(folder)


class Output(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process, at a width of 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")
    for name in "FORCE_COLOR", "TTY_COMPATIBLE":
        monkeypatch.delenv(name, raising=False)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Output(status, *capsys.readouterr())

    return run


@pytest.fixture
def interruptible():
    """Let child processes receive SIGINT, which a shell's background jobs inherit as ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def rogues(monkeypatch):
    """Register the misbehaving methods of `rogue` for one test."""
    import rogue

    from orienteer.compare.methods.registry import METHODS

    for method in rogue.METHODS:
        monkeypatch.setitem(METHODS, method.name, method)


@pytest.fixture
def load(tmp_path):
    """Read a table from its text, with the text of any matrix and any fleet."""
    from orienteer.instances import read

    def saved(name, data):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return tmp_path / name

    def load(content, times=None, fleet=None, **given):
        matrix, fleet = times and saved("times.csv", times), fleet and saved("fleet.csv", fleet)
        return read(saved("places.csv", content), matrix=matrix, fleet=fleet, **given)

    return load
