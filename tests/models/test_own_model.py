"""A user's own formulation, right and wrong."""

from pathlib import Path

import pytest
from tiny import on_plane, optimum, variant_problem

from orienteer.compare import solve
from orienteer.core import InputError
from orienteer.instances import write

EXAMPLE = Path(__file__).parents[2] / "examples/my_model.py"
LAST = len(EXAMPLE.read_text().splitlines())
APART = on_plane(
    [(0, 0), (10, 0), (10, 1), (-10, 0), (-10, 1)], [(i, [i]) for i in range(1, 5)], 25
)


@pytest.fixture
def changed(tmp_path):
    """The name of the example's model with one more statement at its end."""

    def change(statement):
        text = EXAMPLE.read_text().replace("    return m\n", f"    {statement}\n    return m\n")
        (tmp_path / "mine.py").write_text(text)
        return f"{tmp_path / 'mine.py'}:build"

    return change


@pytest.mark.parametrize("backend", ["", "@scip"])
def test_the_example_equals_brute_force(backend):
    for seed in range(42):
        problem = variant_problem(seed, ["any", "all"][seed % 2], False, 5).replace(vehicles=1)
        if problem.end_nodes and not problem.name.startswith("fractional"):
            result = solve(problem, f"{EXAMPLE}:build{backend}")
            assert (result.status, result.profit) == ("optimal", pytest.approx(optimum(problem)))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("m.order.deactivate()", "the model permits a subtour: "),
        ("m.budget.deactivate()", "permits a plan that is not feasible: route 1 takes"),
        (
            "m.one_route.deactivate(); m.budget.deactivate(); m.x[0, 1].fix(1); m.x[0, 3].fix(1)",
            "routes are used, but at most 1",
        ),
        ("m.win.deactivate()", "objective is not the profit: it counts 10 for routes that"),
        (
            "m.z[2].fix(0); m.z[0].fix(0)",
            "cuts off a feasible plan: its bound is 4, but a plan collects 7",
        ),
        ("m.z[0].fix(1); m.z[3].fix(1)", "no solution, though the empty plan is feasible"),
        ("m.profit.expr /= 2", "objective is not the profit: it counts 3.5 for routes that"),
        ("m.profit.sense = pyo.minimize", "sense=maximize"),
        ("m.x.domain = pyo.UnitInterval", "x must be binary"),
        ("m = None", "must return a ConcreteModel, not None"),
        (
            "m = pyo.ConcreteModel(); m.p = pyo.Objective(expr=0, sense=pyo.maximize)",
            "needs binary variables x",
        ),
        ("m.x[0, 99]", f"mine.py, line {LAST}: KeyError"),
        ("raise SystemExit(3)", f"line {LAST}: SystemExit"),
    ],
)
def test_a_wrong_model_is_told_so_in_plain_words(changed, statement, cause):
    result = solve(APART, changed(statement))
    assert (result.status, result.bound) == ("error", None)
    assert cause in result.message


def test_an_edit_counts_at_once_also_in_a_file_beside_it(changed, tmp_path):
    method = changed("import helper; helper.change(m)")
    for statement, status in ("pass", "optimal"), ("m.order.deactivate()", "error"):
        (tmp_path / "helper.py").write_text(f"def change(m):\n    {statement}\n")
        assert solve(APART, method).status == status


def test_it_is_compared_relaxed_and_exported_like_any_other(cli, tmp_path, monkeypatch):
    write(APART, tmp_path / "apart.json")
    monkeypatch.chdir(EXAMPLE.parent)
    given = tmp_path / "apart.json", "-m", "my_model.py:build@scip:gap=0"
    assert cli("compare", *given, "--warm-start", "--json").json[0]["bound"] == 7
    assert cli("compare", *given, "--relax", "--json").json[0]["bound"] > 7
    assert cli("export", *given, "-o", tmp_path / "mine.lp").status == 0
    assert "x(0,4)" in (tmp_path / "mine.lp").read_text()


@pytest.mark.parametrize(
    ("text", "function", "cause"),
    [
        ("def build(p):\n    return (\n", ":build", r"mine.py, line 2: not valid Python"),
        ("def build(p): ...", ":biuld", "did you mean 'build'"),
        ("def build(p): ...", "", "name the function too"),
        (None, ":build", "mine.py: cannot be read"),
    ],
)
def test_a_bad_file_is_refused_before_anything_runs(tmp_path, text, function, cause):
    if text:
        (tmp_path / "mine.py").write_text(text)
    with pytest.raises(InputError, match=cause):
        solve("tiny", f"{tmp_path / 'mine.py'}{function}")
