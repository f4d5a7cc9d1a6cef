"""Models as objects: what `formulate` hands out, and what `solve` does with a user's rows."""

import math
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest
from tiny import VARIANTS, on_plane, optimum, variant_problem

from orienteer.compare import compare, explain, export, observe, solve
from orienteer.core import InputError, check
from orienteer.core.solving.exhaustive import all_plans
from orienteer.instances import read
from orienteer.models import Formulation, formulate
from orienteer.models.backends import catalogue

COMPLETE = ["mtz", "mtz:lifted=on", "flow", "flow:commodity=count", "packing:routes=all"]
ALL = [*COMPLETE, "cuts", "packing"]
CLASSROOM = read("classroom")


@pytest.fixture(params=catalogue.BACKENDS)
def backend(request):
    if missing := catalogue.missing(request.param):
        pytest.skip(missing)
    return request.param


def visited(result):
    return {node for route in result.routes for node in route}


@pytest.mark.parametrize("name", COMPLETE)
def test_plain_pyomo_solves_a_complete_model(name):
    m = formulate(read("tiny"), name)
    pyo.SolverFactory("highs").solve(m)
    assert m.profit() == pytest.approx(14)
    assert {node for node in m.visit if pyo.value(m.visit[node]) > 0.5} == {"a1", "b1"}


@pytest.mark.parametrize("name", ALL)
def test_a_model_is_in_the_problems_ids_and_has_every_customer_and_cluster(name, capsys):
    problem = on_plane([(0, 0), (1, 0), (99, 0)], [(4e-7, [1]), (9, [2])], 5)
    m = formulate(problem, name)
    assert (list(m.visit), list(m.win)) == ([1, 2], [0, 1])
    m.pprint()
    assert "4e-07" in capsys.readouterr().out
    m.far = pyo.Constraint(expr=m.visit[2] >= 1)
    result = solve(problem, m)
    assert (result.status, result.profit, result.routes) == ("infeasible", None, ())


@pytest.mark.parametrize("name", ["mtz", "flow", "packing:routes=all"])
def test_it_is_the_model_that_the_name_solves(name):
    problem = read("tiny").replace(rule="all", budget=27)
    m, stats = formulate(problem, name), solve(problem, name).stats
    assert (m.nvariables(), m.nconstraints()) == (stats["variables"], stats["rows"] - stats["cuts"])


def side_rows(problem, seed):
    """Two random rows, each as (weights on visits, weights on wins, limit)."""
    rng = np.random.default_rng(seed)
    customers = sorted({node for cluster in problem.clusters for node in cluster.nodes})
    for _ in range(2):
        nodes = rng.choice(customers, 2, replace=False).tolist()
        clusters = rng.choice(len(problem.clusters), 2, replace=False).tolist()
        weights = rng.choice([-1, 1, 1], 4).tolist()
        yield (
            dict(zip(nodes, weights[:2], strict=True)),
            dict(zip(clusters, weights[2:], strict=True)),
            int(rng.integers(-1, 2)),
        )


def restricted_optimum(problem, rows):
    """Exhaustive search over sets of nodes, each of which is made a cluster of its own."""
    customers = {node for cluster in problem.clusters for node in cluster.nodes}
    singles = problem.replace(
        rule="any", clusters=[(node, 1, [node]) for node in sorted(customers)]
    )
    profits = []
    for routes in all_plans(singles).values():
        verdict, seen = check(problem, routes), {node for route in routes for node in route}
        totals = (
            sum(w for i, w in visits.items() if i in seen)
            + sum(w for k, w in wins.items() if k in verdict.clusters)
            <= limit
            for visits, wins, limit in rows
        )
        if verdict.feasible and all(totals):
            profits.append(verdict.profit)
    return max(profits, default=None)


@pytest.mark.parametrize(
    "name",
    ["mtz", "flow", "cuts", "cuts@scip:lazy=on", "packing", "packing@scip", "packing:routes=all"],
)
def test_any_row_means_what_it_says(name):
    statuses = set()
    for seed in range(40):
        problem = variant_problem(seed, *VARIANTS[seed % 4], clusters=4 + seed % 4 // 2)
        rows = list(side_rows(problem, seed))

        def add_rows(m, problem, rows=rows):
            m.side = pyo.ConstraintList()
            for visits, wins, limit in rows:
                total = sum(w * m.visit[i] for i, w in visits.items())
                m.side.add(total + sum(w * m.win[k] for k, w in wins.items()) <= limit)

        start = solve(problem).routes if seed % 3 else None
        result = solve(problem, Formulation(name, extend=add_rows, restricts=True), start=start)
        best = restricted_optimum(problem, rows)
        wanted = ("infeasible", None) if best is None else ("optimal", pytest.approx(best))
        assert (result.status, result.profit) == wanted, (seed, result.message)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("name", ALL)
def test_a_model_that_restricts_ignores_a_start_and_contradicts_nobody(name):
    best = solve(CLASSROOM)
    m = formulate(CLASSROOM, name)
    m.cap = pyo.Constraint(expr=m.profit <= 20)
    mine, ours = results = compare(CLASSROOM, [m, "bp"], warm_start=True, start=best)
    assert (mine.status, mine.profit, mine.restricted, ours.profit) == ("optimal", 17, True, 25)
    assert (results.contradictions, results.winner) == ([], ours)
    assert "restricts" in repr(results)
    assert compare(CLASSROOM, [m], relax=True)[0].bound == pytest.approx(20)


@pytest.mark.parametrize("name", ["flow", "cuts", "packing", "packing:routes=all"])
def test_the_same_row_is_an_error_unless_it_is_meant(name):
    m = formulate(CLASSROOM, name)
    m.cap = pyo.Constraint(expr=m.profit <= 20)
    result = solve(CLASSROOM, Formulation(m))
    assert (result.status, result.bound) == ("error", None)
    assert "cuts off a feasible plan" in result.message
    assert "restricts=on" in result.message


def test_a_restricted_model_without_a_plan_in_time_is_unknown():
    m = formulate(problem := read("villages"), "mtz")
    m.much = pyo.Constraint(expr=m.profit >= 193)
    result = solve(problem, m, time_limit=0.3)
    assert (result.status, result.profit, result.routes) == ("unknown", None, ())
    assert result.from_dict(result.to_dict()) == result


def test_fixed_variables_and_the_users_own_count(backend):
    m = formulate(problem := read("tiny"), "flow")
    m.y["a1"].fix(0)
    m.spare = pyo.Var(bounds=(1, 2))
    m.tie = pyo.Constraint(expr=m.visit["b1"] >= m.spare)
    m.cap = pyo.Constraint(expr=m.profit <= 99)
    result = solve(problem, Formulation(m, backend=backend, restricts=True))
    assert result.status == "optimal"
    assert {"a1", "b1"} & visited(result) == {"b1"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m.arrival.deactivate(), "without arrival, a solution has a subtour"),
        (lambda m: m.profit.set_value(2 * m.profit.expr), "objective is not the profit"),
    ],
)
def test_a_model_that_the_user_has_broken_is_told_so(change, cause):
    change(m := formulate(CLASSROOM, "mtz"))
    assert cause in solve(CLASSROOM, m).message


def test_a_model_is_for_its_own_problem():
    result = solve(CLASSROOM.replace(budget=70), formulate(CLASSROOM, "mtz").clone())
    assert (result.status, "another problem" in result.message) == ("unsupported", True)
    for problem, name, cause in ("tiny", "mtz", "takes a Problem"), (CLASSROOM, "bp", "valid: mtz"):
        with pytest.raises(InputError, match=cause):
            formulate(problem, name)


def test_a_customer_may_be_called_depot():
    nodes = ["from", "to", "depot"]
    problem = on_plane(
        [(0, 0), (2, 0), (1, 0)], [(3, ["depot"])], 2, nodes=nodes, start=["from"], end=["to"]
    )
    assert solve(problem, formulate(problem, "mtz")).routes == (("from", "depot", "to"),)


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_column_generation_reaches_the_lp_over_all_routes(backend, variant):
    for seed in range(3):
        problem = variant_problem(seed, *variant, clusters=5).replace(vehicles=2)
        whole, priced = compare(problem, ["packing:routes=all", f"packing@{backend}"], relax=True)
        assert priced.bound == pytest.approx(whole.bound, rel=1e-6), priced.message


def test_packing_is_the_textbooks_model_with_true_duals(backend):
    problem = CLASSROOM.replace(vehicles=2, budget=60)
    m = formulate(problem, "packing:routes=all")
    assert (m.nvariables(), m.nconstraints()) == (len(m.R), len(m.K) + 1)
    seen = observe(problem, f"packing@{backend}", relax=True)
    for step in seen.pricing_rounds:
        assert sum(step.duals.values()) + 2 * step.fleet_dual == pytest.approx(step.master)
        assert min(*step.duals.values(), step.fleet_dual) >= 0
    last = seen.pricing_rounds[-1]
    for r in m.R:
        won = check(problem, [m.stops[r].value])
        assert won.profit <= last.fleet_dual + sum(last.duals[k] for k in won.clusters) + 1e-5
    assert seen.point.value == pytest.approx(seen.result.bound)


def test_too_many_routes_leave_a_message_and_a_true_bound(tmp_path):
    assert "too many routes" in solve("classroom", "packing:routes=all,most_routes=5").message
    problem = read("districts")
    result = solve(problem, "packing:most_routes=1", time_limit=20)
    assert (result.status, "too many routes" in result.message) == ("feasible", True)
    assert result.bound >= 102 >= result.profit > 0
    assert export("tiny", "packing", tmp_path / "tiny.lp").complete
    assert "once(" in (tmp_path / "tiny.lp").read_text()
    assert "reduced_profit" in explain("packing").report()


@pytest.mark.parametrize(
    ("file", "bound"), [("11berlin52_T40_p1", 50.335), ("11eil51_T60_p2", 2575)]
)
def test_the_sop_papers_own_flow_model_has_its_lp_bound(data, file, bound):
    (result,) = compare(
        data / f"sop/{file}.sop", ["flow:commodity=count"], relax=True, time_limit=20
    )
    assert result.bound == pytest.approx(bound, abs=1e-3)


def test_the_sop_papers_own_flow_model_is_exact_where_it_applies():
    for seed, rule in product(range(12), ["any", "all"]):
        problem = variant_problem(seed, rule, False, clusters=4).replace(vehicles=1)
        result = solve(problem, "flow:commodity=count")
        assert (result.status, result.profit) == ("optimal", pytest.approx(optimum(problem)))
    assert solve("appointments", "flow:commodity=count").status == "unsupported"


def test_lazy_constraints_need_one_solve_or_are_refused(backend):
    seen = observe(CLASSROOM, f"cuts@{backend}:lazy=on,fractional=off")
    if backend in ("scip", "gurobi"):
        assert (seen.result.status, seen.result.profit) == ("optimal", 25)
        assert seen.result.stats["cuts"] > 0
        assert [step.whole for step in seen.cut_rounds] == [True]
    else:
        assert (seen.result.status, "no lazy" in seen.result.message) == ("unsupported", True)


def test_the_log_is_shown_on_request_only(backend, capsys):
    words = {"highs": "HiGHS", "scip": "SCIP Status", "cbc": "CBC", "glpk": "GLPK"}
    solve("tiny", f"mtz@{backend}")
    assert capsys.readouterr() == ("", "")
    assert solve("tiny", f"mtz@{backend}", log=True).profit == 14
    out, err = capsys.readouterr()
    assert (out, (words | {"gurobi": "Gurobi", "cplex": "CPXPARAM"})[backend] in err) == ("", True)


@pytest.mark.parametrize("method", ["cpsat --log", "mtz:output_flag=true"])
def test_other_ways_to_a_log(cli, method):
    output = cli("solve", "tiny", "--json", "-m", *method.split())
    assert (output.json["profit"], len(output.err.splitlines()) > 5) == (14, True)


@pytest.mark.parametrize("backend", ["gurobi", "cplex"], indirect=True)
def test_commercial_solvers_report_as_they_go(backend):
    result = solve(CLASSROOM, f"mtz@{backend}")
    assert len({profit for _, profit, _ in result.trace}) > 2
    assert math.isclose(result.trace[-1][2], 25)
