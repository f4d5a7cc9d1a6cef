"""Programs written for version 0.1.0 still work, and the files that it wrote still open whole.

The folder `0.1.0` is what `record.py` saved from that version. Additions pass, while removals and
changes fail. Mend the product when a test here fails, and never the recording.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import interface
import pytest

from orienteer.compare import load, solve
from orienteer.core import Result
from orienteer.instances import read, write

FOLDER = Path(__file__).with_name("0.1.0")
RELEASED = json.loads((FOLDER / "interface.json").read_text("utf-8"))


def changes(old, new, path=""):
    """Return a line for each part of `old` that `new` lacks or has changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        lost = [f"{path}/{key} is gone" for key in old if key not in new]
        kept = (key for key in old if key in new)
        return lost + [line for k in kept for line in changes(old[k], new[k], f"{path}/{k}")]
    fewer_required = path.endswith("/required") and set(new) <= set(old)
    return [] if old == new or fewer_required else [f"{path} was {old!r}, and is {new!r}"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A copy of the released files, as the current folder."""
    monkeypatch.setenv("COLUMNS", "200")
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.chdir(copy := shutil.copytree(FOLDER, tmp_path / FOLDER.name))
    return copy


def test_additions_pass_and_other_changes_do_not():
    old = {"f": {"required": ["a"], "default": 1}}
    assert changes(old, {"f": {"required": [], "default": 1, "more": 2}, "g": {}}) == []
    assert changes(old, {"f": {"required": ["a", "b"]}}) == [
        "/f/default is gone",
        "/f/required was ['a'], and is ['a', 'b']",
    ]


@pytest.mark.parametrize("part", ["names", "commands", "methods"])
def test_the_interface_is_kept(folder, part):
    assert changes(RELEASED[part], getattr(interface, part)()) == []


def test_json_keys_columns_and_attributes_are_kept(folder):
    pytest.importorskip("pandas")
    assert changes(RELEASED["outputs"], interface.outputs(folder)) == []


@pytest.mark.parametrize("method", RELEASED["statistics"])
def test_statistics_are_kept(method):
    if method == "pyvrp":
        pytest.importorskip("pyvrp")
    assert changes(RELEASED["statistics"][method], interface.statistics(method)) == []
    if relaxed := RELEASED["relaxed statistics"].get(method):
        assert changes(relaxed, interface.statistics(method, relax=True)) == []


@pytest.mark.parametrize("method", RELEASED["lp"])
def test_names_in_lp_files_are_kept(folder, method):
    released = RELEASED["lp"][method]
    today = {file: interface.lp_names(method, folder / file) for file in released}
    assert changes(released, today) == []


@pytest.mark.parametrize("example", sorted(FOLDER.glob("examples/*")), ids=lambda path: path.stem)
def test_the_examples_of_the_manual_run(folder, example):
    """Some hold assertions of their own, and any exception fails the test."""
    for package in "matplotlib", "pandas":
        pytest.importorskip(package)
    (folder / "runs.db").unlink()
    exec(compile(example.read_text("utf-8"), example.name, "exec"), {"__name__": __name__})


def test_the_example_formulation_runs(folder):
    shutil.copy("my_model.txt", "my_model.py")
    result = solve("tiny", "my_model.py:build")
    assert (result.status, result.profit) == ("optimal", 14)


@pytest.mark.parametrize("file", RELEASED["problems"])
def test_a_problem_opens_whole_and_survives_a_round_trip(folder, file):
    problem = read(file)
    assert changes(RELEASED["problems"][file], interface.contents(problem)) == []
    write(problem, f"copy-{file}")
    assert read(f"copy-{file}").replace(name=problem.name) == problem


def test_a_result_opens_whole_and_passes_the_check(folder):
    released = json.loads((folder / "result.json").read_text())
    result = Result.from_dict(released)
    assert changes(released, result.to_dict()) == []
    assert json.loads(interface.run("check", "windows.json", "result.json", "--json"))["passed"]
    assert solve("windows.json", interface.QUICK, start=result).profit == released["profit"]


def assert_released_runs(runs):
    assert len(runs) == len(RELEASED["runs"])
    assert changes(dict(enumerate(RELEASED["runs"])), dict(enumerate(runs))) == []


def test_a_store_opens_whole(folder):
    assert_released_runs(json.loads(interface.run("report", "runs.db", "--json")))
    results = load("runs.db")
    assert [result.seconds for result in results] == [run["seconds"] for run in RELEASED["runs"]]
    assert not results.contradictions


def test_the_problems_in_a_store_are_drawn(folder):
    pytest.importorskip("matplotlib")
    problems = {run["instance"] for run in RELEASED["runs"]}
    assert load("runs.db").report("html").count("<img") > len(problems)


def test_a_study_finds_all_its_runs_in_the_store(folder):
    """Problems and settings must hash as they did, even after a method has gained an option."""

    def stored():
        with closing(sqlite3.connect("runs.db")) as store:
            return store.execute("SELECT problem, setting, seed, result FROM runs").fetchall()

    before = stored()
    runs = json.loads(interface.run("compare", "study.toml", "--json"))
    assert stored() == before
    assert sorted(r["seconds"] for r in runs) == sorted(r["seconds"] for r in RELEASED["runs"])
    assert interface.run("compare", "study.toml").count("| bp:preset=paper |") > 0
