"""How commands print, and how bad input ends one."""

import io
import json
import sys
from argparse import Namespace
from collections.abc import Callable

from rich.console import Console, RenderableType

from ...core import InputError
from .. import tables
from . import BAD_INPUT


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


def complain(message: str) -> None:
    print(f"orienteer: {tables.printable(message)}", file=sys.stderr)
