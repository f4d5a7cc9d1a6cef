"""How commands print tables and JSON, and where their text goes."""

import json
from argparse import Namespace
from pathlib import Path

from rich.console import Console, RenderableType

from ...instances.writing import write_file
from .streams import printing, say, send

_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html"}


def show(*renderables: RenderableType) -> None:
    with printing():
        console = Console()
        for renderable in renderables:
            console.print(renderable)


def print_json(data: object) -> None:
    """Print `data`, with one line for each item of a list."""
    if isinstance(data, list):
        say("[" + ",\n ".join(map(json.dumps, data)) + "]")
    else:
        say(json.dumps(data))


def format_for(arguments: Namespace) -> str:
    """The format that is asked for, or else the one that the output's name suggests."""
    suggested = _SUFFIXES.get(Path(arguments.output or "").suffix.lower(), "table")
    return arguments.format or ("json" if arguments.json else suggested)


def deliver(text: str, output: str | None) -> None:
    """Write `text` as UTF-8 to the file `output`, or else to standard output."""
    data = text.encode(errors="backslashreplace")
    if output:
        write_file(output, data)
    else:
        send(data)
