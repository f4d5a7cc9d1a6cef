"""Rules in Python and in files: what is kept, what is refused, and what the commands show."""

import json
import math
import pickle

import pytest
from tiny import ruled_problem

from orienteer.compare import compare, load, solve, study
from orienteer.core import InputError, Solution, Vehicle, check, visit, win
from orienteer.instances import from_matrix, generate, read, write


def test_a_problem_with_rules_survives_a_file_and_pickling(tmp_path):
    for problem in map(ruled_problem, range(60)):
        write(problem, file := tmp_path / "p.json")
        assert read(file) == problem == pickle.loads(pickle.dumps(problem))
        version = json.loads(file.read_text())["format"]
        assert version == f"orienteer-problem/{2 if problem.rules or problem.demand else 1}"


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        (lambda: win("nowhere") == 1, "cluster 'nowhere', which does not exist"),
        (lambda: visit("depot") == 1, "customer 'depot'"),
        (lambda: win("a") * win("b") <= 1, "linear"),
        (lambda: 1 / win("a") <= 1, "linear"),
        (lambda: 0 <= win("a") <= 1, "two constraints"),
        (lambda: win("a") + win("b"), "is none"),
        (lambda: win("a") <= math.nan, "side"),
    ],
)
def test_a_wrong_constraint_is_a_clear_error(state, cause):
    with pytest.raises(InputError, match=cause):
        read("tiny").subject_to(state())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"win": "falls"', '"win": "fals"', "'fals', which does not exist"),
        ('"start": ["city hotel"]', '"start": ["motel"]', "'motel', which does not exist"),
        ('"leaves": 840', '"leaves": 9840', "before it leaves"),
        ('"stops": 2', '"stops": -2', "stops"),
        ('"leaves": 840', '"leave": 840', "leave"),
    ],
)
def test_a_fault_in_a_file_is_reported_at_its_line(cli, tmp_path, old, new, cause):
    write(read("trip"), file := tmp_path / "trip.json")
    text = file.read_text()
    file.write_text(text.replace(old, new))
    with pytest.raises(InputError, match=cause) as caught:
        read(file)
    assert caught.value.line == text[: text.index(old)].count("\n") + 1


@pytest.mark.parametrize("change", [{"vehicles": 1}, {"budget": 5}])
def test_a_fleet_is_not_overridden_in_silence(change):
    with pytest.raises(InputError, match="a fleet takes the place"):
        read("trip", **change)


def test_the_checker_names_each_broken_rule():
    travel = [[0, 1, None], [1, 0, 1], [1, 1, 0]]
    base = from_matrix(travel, profits={1: 1, 2: 1}, start=0, budget=9)
    van = Vehicle("van", 0, 0, 9, capacity={"kg": 3}, excludes=[2])
    problem = base.replace(fleet=[van], demand={"kg": {1: 2, 2: 2}}).subject_to(none=win(1) == 0)
    assert check(base, [[0, 2, 0]]).violations == ("route 1 has no road from 0 to 2",)
    assert check(problem, Solution([[0, 1, 2, 0]], ["van"])).violations == (
        "route 1 by 'van' visits 2, which its type excludes",
        "route 1 by 'van' has 4 kg, over the capacity of 3",
        "constraint 'none' is not met: its terms add up to 1",
    )


def test_a_store_keeps_vehicles_conflicts_and_runs_without_a_plan(cli, tmp_path):
    stuck = read("trip").subject_to(no=win("falls") == 0).replace(name="stuck")
    study(["trip", stuck], ["cpsat", "lns"], store=(store := tmp_path / "runs.db"))
    results = {(r.instance, r.method): r for r in load(store)}
    assert sorted(results["trip", "cpsat"].route_vehicles) == ["friday", "saturday", "sunday"]
    assert results["stuck", "cpsat"].conflict == ("see the falls", "no")
    assert results["stuck", "lns"].status == "unknown"
    for format in "table", "csv", "latex", "json":
        assert cli("report", store, "--format", format).status == 0


def test_the_commands_take_a_problem_without_a_plan(cli, tmp_path):
    stuck = read("classroom").subject_to({"[red]a": win("A") == 1, "b": win("B") == 1})
    write(stuck, file := tmp_path / "stuck.json")
    solved = cli("solve", file, "-m", "cpsat")
    assert solved.status == 0
    assert "infeasible" in solved.out
    assert "[red]a" in solved.out
    assert "[red]a" in cli("info", file).out
    (result := tmp_path / "result.json").write_text(cli("solve", file, "--json").out)
    assert "no plan" in cli("check", file, result).out
    assert not compare(stuck, ["cpsat", "lns"], warm_start=True).contradictions


@pytest.mark.parametrize("method", ["mtz", "flow", "packing:routes=all"])
def test_an_exported_model_has_the_rules(cli, tmp_path, method):
    import highspy

    problem = read("trip").subject_to(win("abbey") <= win("caves"), win("abbey") >= win("caves"))
    write(problem, file := tmp_path / "trip.json")
    model = tmp_path / "m.lp"
    assert cli("export", file, "-m", method, "-o", model).status == 0
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(model))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(solve(problem, "cpsat").profit)


def test_generated_rules_are_seeded_and_all_there():
    rules = {"required": 2, "exclusive": 2, "types": 3, "load": True, "split_windows": True}
    problem = generate("random", closed_roads=0.1, **rules)
    assert problem == generate("random", closed_roads=0.1, **rules)
    assert (len(problem.rules), len(problem.constraints), len(problem.fleet)) == (4, 4, 3)
    with pytest.raises(InputError, match="take 12 clusters, but there are 10"):
        generate("random", required=12)
