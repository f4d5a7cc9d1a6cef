"""Save a release's interface, its examples and some files that it writes.

    python tests/released/record.py CHECKOUT NEW_FOLDER

The Orienteer that Python imports must be the one in CHECKOUT. A recorded folder is never edited:
a test that fails against it means that users' programs or files would fail too.
"""

import json
import os
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import interface

from orienteer.instances import generate, read, write

TABLE = """\
id,lat,lon,cluster,profit,service,opens,closes,depot
Hotel,48.201,16.372,,,,9:00,12:00,yes
Café,48.204,16.362,coffee,2.5,30,10:00,11:00,
Tower,48.208,16.373,view,7,45,,,
"""
STUDY = """\
format = "orienteer-study/1"
store = "runs.db"
time_limit = 10

[[runs]]
files = ["any.json"]
methods = {methods}

[[runs]]
files = ["all.json", "windows.json", "team.sop", "hills"]
methods = ["lns:iterations=20", "flow@highs:gap=0.01", "bp:preset=paper"]
seed = 3

[[runs]]
files = ["places.csv"]
speed = 4.5
methods = ["cpsat"]
seeds = 2
memory = 2000
warm_start = true

[[runs]]
generate = {{ nodes = 8, seed = 1 }}
methods = ["mtz:lifted=on"]
relax = true

[report]
format = "markdown"
table = "summary"
by = ["vehicles"]
"""


def save_examples(checkout: Path) -> None:
    """They end in .txt, so that no formatter rewrites them."""
    Path("examples").mkdir()
    for page in checkout / "README.md", *checkout.glob("docs/*.md"):
        blocks = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        for at, block in enumerate(blocks, 1):
            Path(f"examples/{page.stem.lower()}-{at}.txt").write_text(block, "utf-8")
    shutil.copy(checkout / "examples/my_model.py", "my_model.txt")


def save_files() -> None:
    small = {"nodes": 7, "clusters": 3, "seed": 2}
    write(generate("random", **small).replace(name="any"), "any.json")
    write(generate("random", **small, rule="all", vehicles=2).replace(name="all"), "all.json")
    write(generate("random", **small, windows=True).replace(name="windows"), "windows.json")
    interface.run("convert", "tiny", "--vehicles", 2, "--renumber", "-o", "team.sop")
    Path("places.csv").write_text(TABLE, "utf-8")
    interface.run("convert", "places.csv", "--speed", 4.5, "-o", "matrix.json")
    # The study's table is flat, since the last digit of a sine may differ between machines.
    Path("places.csv").write_text(TABLE.replace("lat,lon", "x,y"), "utf-8")
    Path("result.json").write_text(interface.run("solve", "windows.json", "-m", "bp", "--json"))
    Path("study.toml").write_text(STUDY.format(methods=json.dumps(list(interface.methods()))))
    with patch("platform.node", lambda: "host"), patch("platform.platform", lambda: "system"):
        interface.run("compare", "study.toml")


def describe(scratch: Path) -> interface.Facts:
    problems = "any.json", "all.json", "windows.json"
    return {
        "names": interface.names(),
        "commands": interface.commands(),
        "methods": interface.methods(),
        "statistics": {name: interface.statistics(name) for name in interface.methods()},
        "relaxed statistics": {
            name: interface.statistics(name, relax=True) for name in ("mtz", "flow", "cuts", "bp")
        },
        "outputs": interface.outputs(scratch),
        "lp": {
            method: {file: interface.lp_names(method, scratch / file) for file in problems}
            for method in interface.FORMULATIONS
        },
        "problems": {
            file: interface.contents(read(file)) for file in (*problems, "matrix.json", "team.sop")
        },
        "runs": json.loads(interface.run("report", "runs.db", "--json")),
    }


def main() -> None:
    checkout, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir()
    os.chdir(folder)
    save_examples(checkout)
    save_files()
    with TemporaryDirectory() as scratch:
        facts = describe(shutil.copytree(folder, Path(scratch, folder.name)))
    Path("interface.json").write_text(json.dumps(facts, indent=1) + "\n")


if __name__ == "__main__":
    main()
