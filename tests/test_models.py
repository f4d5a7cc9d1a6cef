"""The Pyomo and CP-SAT models, beyond their optima."""

import pyomo.environ as pyo
import pytest
from tiny import on_plane, scattered

from orienteer.compare import solve
from orienteer.core import Limits
from orienteer.core.network import from_ids, preprocess
from orienteer.core.run import Run
from orienteer.models import milp, mtz
from orienteer.models.cpsat import CircuitModel, cp_model
from orienteer.models.highs import HighsBackend


def test_mtz_has_the_rows_of_the_paper_and_no_others():
    model = mtz.build(preprocess(scattered(3, 2, 1000)))
    rows = {c.doc[:3]: len(c) for c in model.component_objects(pyo.Constraint)}
    assert rows == {"(2)": 7, "(3)": 3, "(4)": 6 + 6 * 4, "(5)": 6, "(6)": 1}


def test_a_cycle_that_the_model_lets_through_is_cut_off(monkeypatch):
    monkeypatch.setattr(mtz, "INSTANT", -1)  # the model exactly as published
    points = [(0, 0), *[(10, 0)] * 3, *[(-10, 0)] * 2]
    run = Run(on_plane(points, [(3, [i]) for i in range(1, 6)], 25), Limits())
    milp.solve_milp(run, mtz.build)
    assert run.profit == run.progress.bound == 9


def test_highs_takes_the_warm_start():
    problem = scattered(15, 2, 200)
    run = Run(problem, Limits(1), start=solve(problem, "lns").routes)
    model, profits = mtz.build(run.net), []
    milp._set_start(model, run)

    def record(values):
        profits.append(sum(run.net.profit[k] * values(y) for k, y in model.y.items()))

    record(HighsBackend(model, record, lambda bound: None).solve(run).values)
    assert profits[0] == pytest.approx(run.profit)


def test_cpsat_hint_is_complete_and_feasible():
    problem = scattered(8, 2, 90, vehicles=3)
    start, net = solve(problem, "lns"), preprocess(problem)
    circuits, solver = CircuitModel(net, 1), cp_model.CpSolver()
    circuits.hint(from_ids(problem, net, start.routes))
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.catch_sigint_signal = False
    assert len(circuits.model.proto.solution_hint.vars) == len(circuits.model.proto.variables)
    assert solver.solve(circuits.model) == cp_model.OPTIMAL
    assert solver.objective_value == start.profit


@pytest.mark.parametrize("method", ["mtz", "cpsat"])
def test_a_model_too_large_for_its_time_ends_on_time(method):
    result = solve(scattered(400, 3, 1000), method, time_limit=0.5)
    assert (result.status, result.profit) == ("feasible", 0)
    assert result.message.startswith("stopped at the time limit")
    assert result.seconds < 1.5
