"""The command line's arguments. The work is in `commands`, which loads only once they parse."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_FILE = "a .sop, .msop, .cops, Chao, TOPTW or JSON file, or the name of a bundled example"
_METHOD = "name[@backend][:key=value,...], as 'orienteer methods' lists them, or FILE.py:FUNCTION"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        from .commands import run

        status = run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has had enough
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"orienteer {version('orienteer')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="orienteer",
        description="Solve orienteering problems with clusters, and compare methods on them.",
        epilog="Try: orienteer compare villages -t 10",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("--json", action="store_true", help="print JSON instead of a table")
        return sub

    solve = command("solve", "solve a problem by one method, and show its routes")
    solve.add_argument("file", metavar="FILE", help=_FILE)
    solve.add_argument("-m", "--method", action="append", help=f"{_METHOD} (default: auto)")

    compare = command("compare", "run several methods under the same limits")
    compare.add_argument("files", metavar="FILE", nargs="*", help=_FILE)
    compare.add_argument(
        "--panel",
        metavar="CSV",
        help="run the cases of this list, or those of the FILEs, against their best known profits",
    )
    compare.add_argument(
        "-m",
        "--method",
        action="append",
        help=f"{_METHOD}; repeat it (default: one of each family)",
    )
    compare.add_argument(
        "--warm-start", action="store_true", help="give all one LNS plan, whose time counts"
    )
    compare.add_argument(
        "--relax", action="store_true", help="compare LP bounds and model sizes instead"
    )

    export = command("export", "write a Pyomo formulation as an LP or MPS file")
    export.add_argument("file", metavar="FILE", help=_FILE)
    export.add_argument(
        "-m",
        "--method",
        required=True,
        help="mtz, flow, cuts or FILE.py:FUNCTION, with any options",
    )
    export.add_argument(
        "-o", "--output", required=True, metavar="MODEL", help="a name that ends in .lp or .mps"
    )

    check = command("check", "check stored routes against a problem")
    check.add_argument("file", metavar="FILE", help=_FILE)
    check.add_argument("solution", metavar="SOLUTION", help="what solve or compare --json printed")

    command("methods", "list the methods, their options and the backends")

    info = command("info", "describe a problem; without one, the examples and library versions")
    info.add_argument("file", metavar="FILE", nargs="?", help=_FILE)

    for sub in solve, compare:
        sub.add_argument(
            "--wide",
            action="store_true",
            help="add root bound, nodes, columns, cuts and model size",
        )
        _add_limits(sub)
    for sub in solve, compare, export, check, info:
        _add_changes(sub)
    return parser


def _add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits, for each run").add_argument
    add("-t", "--time-limit", type=float, default=60, metavar="SECONDS", help="default: 60")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--threads", type=int, default=1, metavar="N", help="default: 1")
    add(
        "--memory",
        type=_megabytes,
        metavar="SIZE",
        help="such as 500M or 4G; default: most of what is free",
    )


def _megabytes(text: str) -> float:
    if not (match := re.fullmatch(r"(\d+\.?\d*) *(?:([MG])B?)?", text.strip().upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return float(match[1]) * (1024 if match[2] == "G" else 1)


def _add_changes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("changes to the problem").add_argument
    add("--vehicles", type=int, metavar="M", help="the number of vehicles")
    add("--budget", type=float, metavar="B", help="the time budget")
    add("--split-budget", action="store_true", help="give each of M vehicles ceil(budget / M)")
