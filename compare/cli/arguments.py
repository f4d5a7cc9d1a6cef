"""The command line's arguments. Importing this module loads nothing heavy."""

import argparse
import re
from typing import Any, NoReturn

from .streams import say

READING = ("budget", "vehicles", "rule", "end_anywhere", "matrix", "profit", "speed", "encoding")
READING += ("fleet", "columns", "units", "decimal", "end_by_closing")
"""The flags that are arguments of `read`."""
RECIPE_FLAGS: dict[str, tuple[type, str]] = {
    "tour_length": (float, "sop, cop, clutop: the length of the file's best tour"),
    "omega": (float, "sop: the budget as a share of that tour (0.4)"),
    "theta": (float, "cop, clutop: likewise (0.5)"),
    "profits": (str, "sop, cop, clutop: g1 for 1 a customer, or g2 for 1 to 100 (g1)"),
    "set": (int, "sop: 1 keeps the file's clusters, and 2 shuffles their members (1)"),
    "clusters": (int, "their number (10 for cop and clutop, else a fifth of the nodes)"),
    "vehicles": (int, "the fleet; a budget made for one vehicle is split"),
    "nodes": (int, "random: their number, with the depot (51)"),
    "rule": (str, "random: any or all (any)"),
    "budget": (float, "random: for each vehicle (about half a full tour in all)"),
    "spread": (float, "random: how far a node strays from its cluster's centre (100 of 1,000)"),
    "windows": (bool, "random: give each customer a window"),
    "required": (int, "random: clusters that must be won (0)"),
    "exclusive": (int, "random: pairs of clusters of which one at most may be won (0)"),
    "types": (int, "random: vehicle types, each with its own depot, hours and exclusions (1)"),
    "load": (bool, "random: give customers a demand, and vehicles a capacity"),
    "split_windows": (bool, "random: close each customer for a break"),
    "closed_roads": (float, "random: the share of direct roads that are missing (0)"),
}

_FILE = "a problem file, a table of places, or the name of a bundled or fetched instance"
_METHOD = "name[@backend][:key=value,...], as 'orienteer methods' lists them, or FILE.py:NAME"
_COLUMN = 'what a column means, such as service="Visit length" or ignore=Phone; repeat it'
_OUTPUT = "a name that ends in .json, .sop or .msop (default: JSON on standard output)"


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: Any = None) -> None:
        """Unlike argparse's own method, this one does not hide a failure to write."""
        if file is None:
            say(self.format_help(), end="")
        else:
            super().print_help(file)

    def error(self, message: str) -> NoReturn:
        """Quote only the start of a very long argument."""
        super().error(re.sub(r"(\S{57})\S{20,}(\S)", r"\1...\2", message))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        say(f"orienteer {version('orienteer')}")
        parser.exit()


class _ByRole(argparse.Action):
    """Collects repeated ``ROLE=TEXT`` flags."""

    def __call__(self, _: Any, arguments: argparse.Namespace, value: Any, *__: Any) -> None:
        role, _, text = value.partition("=")
        if not (role.strip() and text.strip()):
            raise argparse.ArgumentError(self, f"expected {self.metavar}, not {value!r}")
        given = getattr(arguments, self.dest) or {}
        given.setdefault(role.strip().lower(), []).append(text.strip())
        setattr(arguments, self.dest, given)


def parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="orienteer",
        description="Solve orienteering problems with clusters, and compare methods on them.",
        epilog="Try: orienteer compare villages -t 10",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str, module: str = "files") -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name not in ("plot", "completion"):
            sub.add_argument("--json", action="store_true", help="print JSON instead of a table")
        sub.set_defaults(module=module)
        return sub

    solve = command("solve", "solve a problem by one method, and show its timetable", "runs")
    solve.add_argument("file", metavar="FILE", help=_FILE)
    solve.add_argument("-m", "--method", action="append", help=f"{_METHOD} (default: auto)")
    solve.add_argument(
        "-o", "--output", metavar="PLAN", help="write it as .csv, .xlsx, .geojson, .gpx or .json"
    )
    solve.add_argument(
        "--no-tidy", action="store_true", help="keep the method's own plan, and do not shorten it"
    )

    compare = command("compare", "run several methods under the same limits", "runs")
    compare.add_argument(
        "files", metavar="FILE", nargs="*", help=f"{_FILE}; or a folder, or a study.toml"
    )
    compare.add_argument(
        "--panel",
        metavar="CSV",
        help="run the cases of this list, or those of the FILEs, against their best known profits",
    )
    compare.add_argument(
        "-m",
        "--method",
        action="extend",
        type=_alternatives,
        help=f"{_METHOD}; repeat it, or write {{mtz,flow}}@{{highs,scip}} (default: four families)",
    )
    compare.add_argument(
        "--warm-start", action="store_true", help="give all one LNS plan, whose time counts"
    )
    compare.add_argument(
        "--relax", action="store_true", help="compare LP bounds and model sizes instead"
    )

    _add_study(compare)
    _add_report(command("report", "make tables, figures or a page from a store of runs", "reports"))

    _add_plot(plot := command("plot", "draw routes, LP solutions or a branching tree", "reports"))

    export = command("export", "write a Pyomo formulation as an LP or MPS file")
    export.add_argument("file", metavar="FILE", help=_FILE)
    export.add_argument(
        "-m",
        "--method",
        required=True,
        help="mtz, flow, cuts, packing or FILE.py:NAME, with any options",
    )
    export.add_argument(
        "-o", "--output", required=True, metavar="MODEL", help="a name that ends in .lp or .mps"
    )

    _add_check(
        check := command("check", "check stored routes, or a formulation of your own", "check")
    )
    _add_explain(explain := command("explain", "state a method's model", "teaching"))
    command("methods", "list the methods, their options and the backends")

    info = command("info", "describe a problem; without one, the examples and library versions")
    info.add_argument("file", metavar="FILE", nargs="?", help=_FILE)

    convert = command("convert", "write a problem as JSON or as a .sop file")
    convert.add_argument("file", metavar="FILE", help=_FILE)
    convert.add_argument("-o", "--output", metavar="NEW", help=_OUTPUT)
    convert.add_argument("--renumber", action="store_true", help="count nodes and clusters from 1")

    _add_recipes(command("generate", "make a problem by a paper's recipe, or at random"))

    fetch = command("fetch", "download a public benchmark set, so that its names work as FILE")
    fetch.add_argument("set", choices=["sop", "top", "cop", "oplib"])
    fetch.add_argument("--mirror", metavar="URL", help="a server that stands in for GitHub")

    completion = command("completion", "print a shell's completion script", "completion")
    completion.add_argument("shell", choices=["bash", "zsh", "fish"])

    for sub in solve, compare:
        sub.add_argument(
            "--wide",
            action="store_true",
            help="add root bound, nodes, columns, cuts and model size",
        )
        sub.add_argument(
            "-v", "--verbose", action="store_true", help="print pricing rounds, cuts and tree nodes"
        )
        sub.add_argument("--log", action="store_true", help="print the solver's own log")
        _add_limits(sub)
    for sub in solve, compare, export, check, info, convert, plot, explain:
        _add_changes(sub)
    return parser


def _add_plot(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=_FILE)
    add("solution", metavar="SOLUTION", nargs="?", help="what --json printed")
    add("-o", "--output", metavar="PICTURE", help=".png, .svg or .pdf (default: a new FILE.png)")
    add("-m", "--method", action="append", help="for --relax, repeated, or for --figure")
    add("--relax", action="store_true", help="LP solutions side by side (mtz, flow, cuts and bp)")
    add("--figure", choices=["tree", "bounds"], help="a method's tree, or its bound by round")
    add("-t", "--time-limit", type=float, default=60, metavar="SECONDS", help="for each (60)")


def _add_check(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help=_FILE)
    add("solution", metavar="SOLUTION", nargs="?", help="what --json printed, or a tour")
    add = parser.add_argument_group("to try a formulation against exhaustive search").add_argument
    add("--formulation", metavar="FILE.py:FUNCTION", help="your Pyomo model")
    add("--features", metavar="LIST", help="such as plain,vehicles,windows (default: all of them)")
    add("--trials", type=int, metavar="N", help="problems for each feature (default: 25)")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("-o", "--output", metavar="NEW", help="default: a new FILE-counterexample.json")


def _add_explain(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("method", metavar="METHOD", help="mtz, flow, cuts, packing, cpsat, bp, bc or FILE.py:NAME")
    add("file", metavar="FILE", nargs="?", help="state the model of this problem, with its sizes")
    _add_output(parser, ["table", "markdown", "latex"])


def _add_output(parser: argparse.ArgumentParser, formats: list[str]) -> None:
    add = parser.add_argument
    add("--format", choices=formats, help="default: as the output's name ends, or table")
    add("-o", "--output", metavar="FILE", help="default: standard output")


def _add_study(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a study").add_argument
    add("--seeds", type=int, metavar="N", help="run with N seeds, counted from --seed")
    add("--store", metavar="FILE", help="keep each run in this SQLite file, and do only new ones")
    add("--jobs", type=int, metavar="N", help="runs at once (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler instead")


def _add_report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", metavar="STORE", help="what compare --store wrote")
    _add_output(parser, ["table", "csv", "json", "markdown", "latex", "html"])
    tables = ["instances", "summary", "wide", "runs"]
    add("--table", choices=tables, help="default: instances and summary; for csv, runs")
    add("--by", metavar="LIST", help="of family, vehicles and size, or none (default: all three)")
    add("--columns", metavar="LIST", help="such as proven,mean-gap,total-time")
    add("--figure", choices=["profile", "proven", "trace"], help="draw it, as .svg, .png or .pdf")
    add("--instance", metavar="NAME", help="whose trace to draw")
    add("--pictures", type=int, metavar="N", help="html: draw maps for up to N instances (12)")


def _add_recipes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recipe", choices=["sop", "stop", "stoptw", "cop", "clutop", "random"])
    sources = "GTSP for sop, SOP or TOP for stop, Solomon for stoptw, TSP for cop and clutop"
    add("file", metavar="FILE", nargs="?", help=sources)
    add("-o", "--output", metavar="NEW", help=_OUTPUT)
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add = parser.add_argument_group("recipes, with their defaults").add_argument
    for name, (kind, meaning) in RECIPE_FLAGS.items():
        how: Any = {"action": "store_true", "default": None} if kind is bool else {"type": kind}
        add("--" + name.replace("_", "-"), help=meaning, **how)


def _add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits, for each run").add_argument
    add("-t", "--time-limit", type=float, metavar="SECONDS", help="default: 60")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--threads", type=int, metavar="N", help="default: 1")
    add(
        "--memory",
        type=_megabytes,
        metavar="SIZE",
        help="such as 500M or 4G; default: most of what is free",
    )


def _alternatives(text: str) -> list[str]:
    """Expand braces as a shell does, so that ``{mtz,flow}@scip`` names two methods."""
    if not (group := re.search(r"\{([^{}]*,[^{}]*)\}", text)):
        return [text]
    head, tail = text[: group.start()], text[group.end() :]
    return [name for word in group[1].split(",") for name in _alternatives(head + word + tail)]


def _megabytes(text: str) -> float:
    if not (match := re.fullmatch(r"(\d+\.?\d*) *(?:([MG])B?)?", text.strip().upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return float(match[1]) * (1024 if match[2] == "G" else 1)


def _add_changes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("changes to the problem").add_argument
    add("--vehicles", type=int, metavar="M", help="the number of vehicles")
    add("--budget", type=_amount, metavar="B", help="a number, or such as 1:30, 2h or 12km")
    add("--split-budget", action="store_true", help="give each of M vehicles ceil(budget / M)")
    add("--rule", choices=["any", "all"], help="win a cluster by any of its nodes, or by all")
    add("--end-anywhere", action="store_true", help="let routes stop at their last customer")
    add = parser.add_argument_group("for a table of places").add_argument
    add("--matrix", metavar="FILE", help="travel times, from row to column")
    add("--profit", choices=["per-cluster", "per-row"], help="per-row adds up a cluster's rows")
    add("--speed", type=_amount, help="distance per hour, or such as 3mph; times are then minutes")
    add("--fleet", metavar="FILE", help="a second table, with a row for each type of vehicle")
    add("--column", action=_ByRole, dest="columns", metavar="ROLE=HEADER", help=_COLUMN)
    add("--unit", action=_ByRole, dest="units", metavar="ROLE=UNIT", help="such as service=h")
    add("--decimal", choices=["point", "comma"], help="settles whether 12.000 is twelve")
    add("--end-by-closing", action="store_true", help="a visit must end by then, not only begin")
    add("--encoding", metavar="NAME", help="such as cp1250, if neither Unicode nor Windows-1252")


def _amount(text: str) -> float | str:
    """What is not a bare number may have a unit, which the reader knows."""
    try:
        return float(text)
    except ValueError:
        return text
