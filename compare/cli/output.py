"""How commands print, and how bad input ends one."""

import io
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from rich.console import Console, RenderableType

from ...core import InputError
from ...instances.files import replacing
from .. import tables
from . import BAD_INPUT

_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html"}


def guarded(command: Callable[[Namespace], int], arguments: Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return command(arguments)
    except InputError as error:
        complain(f"error: {error}")
        return BAD_INPUT


def show(*renderables: RenderableType) -> None:
    console = Console()
    for renderable in renderables:
        console.print(renderable)


def print_json(data: object) -> None:
    """Print `data`, with one line for each item of a list."""
    if isinstance(data, list):
        print("[" + ",\n ".join(map(json.dumps, data)) + "]")
    else:
        print(json.dumps(data))


def format_for(arguments: Namespace) -> str:
    """The format that is asked for, or else the one that the output's name suggests."""
    suggested = _SUFFIXES.get(Path(arguments.output or "").suffix.lower(), "table")
    return arguments.format or ("json" if arguments.json else suggested)


def deliver(text: str, output: str | None) -> None:
    """Write `text` as UTF-8 to the file `output`, or else to standard output."""
    data = text.encode(errors="backslashreplace")
    if output:
        with replacing(output) as draft:
            draft.write_bytes(data)
    else:
        sys.stdout.buffer.write(data)


def complain(message: str) -> None:
    print(f"orienteer: {tables.printable(message)}", file=sys.stderr)
