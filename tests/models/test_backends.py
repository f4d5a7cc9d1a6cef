"""Every backend gives limits, gap, start, status and bound the same meaning."""

import gc
import time

import psutil
import pytest
from tiny import VARIANTS, optimum, scattered, variant_problem

from orienteer.compare import compare, solve
from orienteer.compare.methods.naming import choose
from orienteer.core import InputError, Limits
from orienteer.core.solving.run import Run
from orienteer.instances import read
from orienteer.models.backends import catalogue
from orienteer.models.formulations.flow import Flow
from orienteer.models.formulations.mtz import Mtz
from orienteer.models.solving import milp

NODE_LIMITS = {
    "highs": "mip_max_nodes=1",
    "scip": "limits/nodes=1",
    "cbc": "maxNodes=1",
    "gurobi": "NodeLimit=1",
    "cplex": "mip.limits.nodes=1",
}
MISSPELT = {name: limit.replace("=", "z=") for name, limit in NODE_LIMITS.items()} | {
    "glpk": "cutz"
}
HARD = scattered(11, 2, 190, seed=1)  # for mtz, yet within the free editions' sizes


@pytest.fixture(params=catalogue.BACKENDS)
def backend(request):
    if (missing := catalogue.missing(request.param)) and request.param not in ("highs", "scip"):
        pytest.skip(missing)
    return request.param


@pytest.fixture(scope="module")
def best():
    result = solve(HARD, "bp")
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize("name", ["flow", "cuts", "packing"])
def test_proves_tiny_problems(backend, name):
    for seed in range(8):
        problem = variant_problem(seed, *VARIANTS[seed % 4], clusters=5)
        result = solve(problem, f"{name}@{backend}", threads=1 + seed % 2)
        assert (result.status, result.profit) == ("optimal", pytest.approx(optimum(problem)))


def test_has_the_same_lp_bound(backend):
    ours, theirs = compare("appointments", ["flow", f"flow@{backend}"], relax=True)
    assert theirs.bound == pytest.approx(ours.bound, rel=1e-6)
    assert ours.bound > ours.profit + 1


@pytest.mark.parametrize("seconds", [0.05, 0.3, 1])
def test_a_time_limit_leaves_a_true_bound(backend, best, seconds):
    for start in None, [[0, 1, 0]]:
        result = solve(HARD, f"mtz@{backend}", time_limit=seconds, start=start)
        assert result.status != "error", result.message
        assert result.bound >= best.profit
        assert result.seconds < seconds + 1


def test_a_gap_ends_the_search_with_a_true_bound(backend):
    result = solve("appointments", f"mtz@{backend}:gap=0.15")
    assert result.gap <= 0.15
    assert result.bound > 315 >= result.profit


@pytest.mark.parametrize("backend", NODE_LIMITS, indirect=True)
def test_a_start_and_a_native_option_reach_the_solver(backend, best, monkeypatch):
    """In one node, no solver finds the best plan by itself."""
    heard = []
    monkeypatch.setattr(Mtz, "offer", lambda self, values: heard.append(self.worth(values)))
    run = Run(HARD, Limits(), start=best.routes)
    milp.solve(Mtz, run, choose(f"mtz@{backend}:{NODE_LIMITS[backend]}").options)
    assert heard[-1] == best.profit < run.progress.bound
    assert dict(run.progress.stats)["nodes"] < 10


def test_a_misspelt_option_is_refused(backend):
    with pytest.raises(InputError, match="unknown option"):
        solve("tiny", f"mtz@{backend}:{MISSPELT[backend]}")


@pytest.mark.parametrize("backend", ["cbc"], indirect=True)
@pytest.mark.parametrize("option", ["ratio=0.5", "ratioG=0.5", "incr=60", "cuto=-300", "sec=1"])
def test_no_abbreviation_lets_cbc_stop_early_and_say_optimal(backend, option):
    with pytest.raises(InputError, match="cannot be set"):
        choose(f"mtz@cbc:{option}")
    assert choose("mtz@cbc:cuts=off").options.native == (("cuts", "off"),)


@pytest.mark.parametrize("name", ["appsi_highs", "scip_direct"])
def test_other_solver_names_are_passed_to_pyomo(name):
    result = solve("tiny", f"flow@{name}")
    assert (result.status, result.profit) == ("optimal", 14)


def test_a_missing_solver_is_a_row_that_says_what_to_install(monkeypatch, cli):
    monkeypatch.setenv("PATH", "")
    result = solve("tiny", "mtz@cbc:cuts=off")
    assert (result.status, result.message) == ("unavailable", "needs 'apt install coinor-cbc'")
    assert solve("tiny", "mtz@baron").status == "unavailable"
    assert "apt install glpk-utils" in cli("methods").out


@pytest.mark.parametrize("backend", ["gurobi", "cplex"], indirect=True)
def test_a_free_edition_says_when_a_model_is_too_large(backend):
    result = solve(scattered(30, 2, 400), f"mtz@{backend}", time_limit=2)
    if result.status != "feasible":  # as it is with a full licence
        assert (result.status, "free edition" in result.message) == ("unsupported", True)


@pytest.mark.parametrize("backend", ["glpk"], indirect=True)
def test_a_stopped_run_leaves_no_program_behind(backend):
    result = solve(HARD, "mtz@glpk", time_limit=0.3)  # its own limit is a whole second
    assert result.message.startswith("stopped at the time limit")
    time.sleep(0.1)
    programs = [p.info for p in psutil.process_iter(["name", "status", "cmdline"])]
    running = [p for p in programs if p["name"] == "glpsol" and p["status"] != "zombie"]
    assert not [p for p in running if "orienteer-" in " ".join(p["cmdline"])]


def test_scip_reports_nothing_once_a_solve_is_over():
    """It fires events again as it frees a model whose search was stopped."""
    reports = []
    run = Run(read("districts"), Limits(1.5), report=reports.append)
    milp.solve(Flow, run, choose("flow@scip").options)
    run.profit, count = -1, len(reports)  # so that any plan would now be news
    gc.collect()
    assert len(reports) == count
