"""No bound is false: with awkward numbers, with solvers that err, and with their own options."""

import math
import shlex
from pathlib import Path

import differential
import numpy as np
import pytest
from awkward import awkward_problem
from tiny import all_routes, on_legs, optimum, variant_problem

from orienteer.compare import Comparison, solve
from orienteer.compare.methods.naming import choose
from orienteer.compare.runner.pool import stop_idle_workers
from orienteer.core import InputError, Limits, check
from orienteer.core.errors import MethodError
from orienteer.core.solving.dynamic_programming import beam_search
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.core.solving.graph.time_compression import compressed
from orienteer.core.solving.run import Run
from orienteer.instances import read
from orienteer.models.backends import catalogue, highs, programs
from orienteer.models.backends.base import Outcome
from orienteer.models.formulations.flow import Flow
from orienteer.models.solving import milp

CASES = Path(__file__).with_name("cases")
NOW = 1_700_000_000


def require_backend(text):
    for name in catalogue.BACKENDS:
        if f"@{name}" in text and (missing := catalogue.missing(name)):
            pytest.skip(missing)


@pytest.mark.parametrize(
    ("arguments", "profit"),
    [
        ("tiny-times.json -m flow --seed 8", 299),
        ("cbc-cuts.json -m flow@cbc", 86),
        ("unix-windows.json -m cuts@cbc", 416),
        ("unix-windows.json -m cpsat", 416),
        ("unix-windows.json -m pyvrp -t 2", 416),
        ("unix-windows-small.json -m flow@cbc", 30002.02),
        ("one-second-late.json", 0),
        ("unix-windows-pyvrp.json -m pyvrp -t 2", 242),
        ("cents.json -m bp:lns=off --seed 172", 800000000.05),
        ("cents.json -m cpsat", 800000000.05),
        ("cents.json -m flow", 800000000.05),
    ],
)
def test_inputs_that_invite_a_false_answer(cli, monkeypatch, arguments, profit):
    require_backend(arguments)
    monkeypatch.chdir(CASES)
    result = cli("solve", *shlex.split(arguments), "--json").json
    assert result["profit"] == profit
    assert result["bound"] == (None if "pyvrp" in arguments else profit)
    assert "retries" not in result["stats"]


@pytest.mark.parametrize("method", differential.METHODS)
def test_a_slice_of_the_differential_test(method):
    require_backend(method)
    trials = [trial for seed in range(10) for trial in differential.trials(seed, [method], 0.5)]
    assert [t.result for t in trials if t.is_false or t.result.status == "error"] == []
    assert any(trial.result.status == "optimal" for trial in trials)


@pytest.mark.parametrize(
    ("span", "late", "fits"),
    [(7200, 1e-3, False), (7200, 6e-6, True), (10, 5e-7, True), (10, 2e-6, False)],
)
def test_the_tolerance_follows_the_span_of_the_day_and_the_last_place(span, late, fits):
    legs = {("start", "shop"): span / 2, ("shop", "end"): span / 2 + late}
    problem = on_legs(legs, {"shop": 1}, NOW + span, windows=[(NOW, math.inf)] * 3)
    assert check(problem, [["start", "shop", "end"]]).feasible == fits
    assert [solve(problem, method).profit for method in ("auto", "mtz", "cpsat")] == [fits] * 3


def test_a_start_that_opens_after_the_budget_reaches_nobody():
    legs = {("start", "shop"): 0, ("shop", "end"): 0}
    problem = on_legs(legs, {"shop": 1}, 5, windows=[(9, 20), (0, 20), (0, 20)])
    assert [(r := solve(problem, m)).profit + r.bound for m in ("auto", "flow")] == [0, 0]


@pytest.mark.parametrize("seed", range(40))
def test_compressing_the_time_axis_keeps_the_routes_that_fit(seed):
    problem = variant_problem(7 * seed + seed % 4, "any", True, clusters=4)
    windows, later = problem.windows.copy(), [i for i in range(len(problem.nodes)) if i % 3]
    windows[later] += 1e6
    windows[[problem.index[node] for node in problem.end_nodes], 1] = math.inf
    windows[problem.index["s1"]] = 0, math.inf
    net = preprocess(problem.replace(windows=windows, budget=problem.budget + 1e6))
    short = compressed(net)
    assert short.limit < 1e4
    assert set(all_routes(short)) == set(all_routes(net))


@pytest.mark.parametrize("method", ["auto", "bp:lns=off", "bc:lns=off", "cpsat", "flow"])
@pytest.mark.parametrize("large", [8e8, 3e11, 4e14, 8e8 + 1 / 3])
def test_no_cent_is_lost_beside_a_large_profit(method, large):
    profits = {"bank": large, "cent": 0.25, "cents": 0.31 if large > 1e14 else 0.26}
    legs = {("start", "bank"): 1} | {("bank", n): 1 for n in profits}
    problem = on_legs(legs | {(n, "end"): 1 for n in profits}, profits, 3)
    result = solve(problem, method, start=[["start", "bank", "cent", "end"]], time_limit=5)
    assert result.bound >= optimum(problem)
    assert result.status == "optimal" or large > 1e11


def test_a_cent_decides_the_winner_and_contradicts_a_bound():
    problem = read(CASES / "cents.json")
    best = solve(problem, "cpsat")
    short = best.from_dict(best.to_dict() | dict.fromkeys(["profit", "bound"], 800000000.04))
    assert len(Comparison(problem, [short, best]).contradictions) == 1
    assert "800000000.05" in repr(Comparison(problem, [best]))


def test_the_witness_fits_and_is_mostly_optimal():
    problems = [awkward_problem(seed) for seed in range(30)]
    plans = [(net := preprocess(problem), beam_search(net)) for problem in problems]
    assert all(net.fits(route) for net, plan in plans for route in plan)
    values = np.array([net.value(plan) for net, plan in plans])
    assert np.isclose(values, [*map(optimum, problems)], rtol=1e-14, atol=0).sum() >= 28


@pytest.mark.parametrize("always", [False, True])
def test_a_refuted_proof_is_never_reported(monkeypatch, always):
    honest, reports = highs.Highs.solve, []

    def lying(self, request):
        if request.cautious and not always:
            return honest(self, request)
        self.listener.bound(0.0, 0)
        return Outcome(True, lambda variable: 0.0, 0.0)

    monkeypatch.setattr(highs.Highs, "solve", lying)
    run = Run(read("tiny"), Limits(), report=reports.append)
    if always:
        with pytest.raises(MethodError, match="highs has erred: its bound is 0"):
            milp.solve(Flow, run, choose("flow").options)
    else:
        milp.solve(Flow, run, choose("flow").options)
        assert (run.progress.bound, dict(run.progress.stats)["retries"]) == (14, 1)
    assert min(report.bound for report in reports) >= run.profit == 14


@pytest.mark.parametrize("understood", [True, False])
def test_a_line_that_cbc_marks_is_read_and_a_lost_solution_is_not_zeros(monkeypatch, understood):
    require_backend("@cbc")
    reader = programs._CbcShell if understood else programs.CBCSHELL
    read_file = reader.process_soln_file

    def marking(self, results):
        head, first, rest = Path(self._soln_file).read_text().split("\n", 2)
        Path(self._soln_file).write_text(f"{head}\n** {first}\n{rest}")
        read_file(self, results)

    monkeypatch.setattr(programs._CbcShell, "process_soln_file", marking)
    run = Run(read("tiny"), Limits())
    if understood:
        milp.solve(Flow, run, choose("flow@cbc").options)
        assert (run.profit, run.progress.bound, run.progress.message) == (14, 14, None)
    else:
        with pytest.raises(MethodError, match="could not read the solution"):
            milp.solve(Flow, run, choose("flow@cbc").options)


def test_with_a_gap_the_bound_is_the_one_that_cbc_reached():
    require_backend("@cbc")
    result = solve("tiny", "flow@cbc:gap=0.9")
    run = Run(read("tiny"), Limits())
    milp.relax(Flow, run, choose("flow").options)
    assert 14 <= result.bound <= run.progress.bound < run.reachable


@pytest.mark.parametrize(
    "option",
    [
        "@cbc:direction=max",
        "@cbc:DIREC=zero",
        "@cbc:objective=2",
        "@cbc:reallyO=-1",
        "@highs:user_objective_scale=-1",
        "@appsi_highs:user_bound_scale=2",
        "@glpk:min",
        "@gurobi:ObjScale=10",
    ],
)
def test_no_option_changes_the_sense_or_scale_of_the_objective(option):
    require_backend(option)
    with pytest.raises(InputError, match="sense or the scale of the objective"):
        choose(f"flow{option}")


def test_too_many_threads_are_refused_at_once():
    with pytest.raises(InputError, match="at most 1024"):
        solve("tiny", threads=1_000_000)
    result = solve("tiny", "flow@scip", threads=65)
    assert (result.status, result.message) == (
        "unsupported",
        "scip takes at most 64 threads, not 65",
    )


def test_gurobi_without_a_valid_licence_is_unavailable(monkeypatch, tmp_path):
    require_backend("@gurobi")
    (licence := tmp_path / "gurobi.lic").write_text("TYPE=PIP\nEXPIRATION=2020-01-01\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(licence))
    stop_idle_workers()
    try:
        results = [solve("tiny", method) for method in ("flow@gurobi", "flow@gurobi:Cuts=0")]
    finally:
        stop_idle_workers()
    assert [(r.status, "licence" in r.message) for r in results] == [("unavailable", True)] * 2


def test_a_pyomo_without_an_attribute_that_we_need_says_what_to_install(monkeypatch):
    from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect

    monkeypatch.delattr(ScipDirect, "_mipstart")
    with pytest.raises(MethodError, match=r"no ScipDirect._mipstart.*pip install") as raised:
        milp.solve(Flow, Run(read("tiny"), Limits()), choose("flow@scip").options)
    assert raised.value.status == "unavailable"


def test_a_method_finds_standard_input_empty(rogues):
    assert solve("classroom", "eavesdrops", time_limit=5).message == "heard ''"


def test_loading_has_a_time_limit(rogues, monkeypatch):
    monkeypatch.setattr("orienteer.compare.runner.execution.LOADING_SECONDS", 0.5)
    result = solve("tiny", "stuck")
    assert (result.status, "still loading" in result.message) == ("error", True)
