"""The Pyomo and CP-SAT models, beyond their optima."""

import pyomo.environ as pyo
import pytest
from tiny import VARIANTS, on_plane, scattered, variant_problem

from orienteer.compare import compare, solve
from orienteer.compare.methods.naming import choose
from orienteer.core import Limits
from orienteer.core.solving.graph.depots import from_ids
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.core.solving.run import Run
from orienteer.instances import read
from orienteer.models import formulate
from orienteer.models.cpsat import CircuitModel, cp_model
from orienteer.models.formulations import mtz, timing
from orienteer.models.options import MtzOptions
from orienteer.models.solving import milp


def test_mtz_has_the_rows_of_the_paper_and_no_others():
    model = formulate(scattered(3, 2, 1000), "mtz")
    rows = {c.name: len(c) for c in model.component_objects(pyo.Constraint)}
    assert rows == {"flow": 7, "collect": 3, "arrival": 6 + 6 * 4, "deadline": 6, "fleet": 1}


def test_a_cycle_that_the_model_lets_through_is_cut_off(monkeypatch):
    monkeypatch.setattr(timing, "INSTANT", -1)  # the model exactly as published
    points = [(0, 0), *[(10, 0)] * 3, *[(-10, 0)] * 2]
    run = Run(on_plane(points, [(3, [i]) for i in range(1, 6)], 25), Limits())
    milp.solve(mtz.Mtz, run, MtzOptions())
    assert run.profit == run.progress.bound == 9


@pytest.mark.parametrize("method", ["mtz", "mtz:lifted=on", "flow", "cuts"])
def test_a_start_is_complete_and_feasible(method):
    choice, tried = choose(method), 0
    for seed in range(40):
        problem = variant_problem(seed, *VARIANTS[seed % 4])
        run = Run(problem, Limits(), start=solve(problem, "lns").routes)
        if run.profit:
            formulation = choice.method.load_formulation()(run, choice.options)
            formulation.start(run.routes)
            for variable in formulation.model.component_data_objects(pyo.Var):
                if variable.is_integer():
                    variable.fix()
            formulation.model.anchor = pyo.Var(bounds=(0, 0))  # so that something is left to solve
            (objective,) = formulation.model.component_data_objects(pyo.Objective, active=True)
            objective.expr += formulation.model.anchor
            pyo.SolverFactory("highs").solve(formulation.model)
            assert formulation.model.profit() == pytest.approx(run.profit)
            tried += 1
    assert tried > 20


def test_relaxations_differ_as_the_theory_says():
    comparison = compare("appointments", relax=True)
    by_time, by_flow, _, by_routes = (result.bound for result in comparison)
    assert by_time > by_flow > by_routes > comparison[0].profit == 315
    assert by_flow != round(by_flow)
    assert comparison.winner.method == "bp"


def test_a_relaxation_out_of_time_has_no_bound():
    for result in compare(scattered(40, 2, 300), relax=True, time_limit=0.01):
        assert (result.status, result.bound) == ("feasible", None)
        assert "time" in result.message


@pytest.mark.parametrize("example", ["chains", "districts", "appointments"])
def test_cpsat_hint_is_complete_and_feasible(example):
    problem = read(example)
    start, net = solve(problem, "lns"), preprocess(problem)
    circuits, solver = CircuitModel(net, 1), cp_model.CpSolver()
    circuits.hint(from_ids(problem, net, start.routes))
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.catch_sigint_signal = False
    assert len(circuits.model.proto.solution_hint.vars) == len(circuits.model.proto.variables)
    assert solver.solve(circuits.model) == cp_model.OPTIMAL
    assert solver.objective_value == start.profit


@pytest.mark.parametrize("method", ["mtz", "flow", "cuts", "cpsat"])
def test_a_model_too_large_for_its_time_ends_on_time(method):
    result = solve(scattered(400, 3, 1000), method, time_limit=0.5)
    assert (result.status, result.profit) == ("feasible", 0)
    assert result.message.startswith("stopped at the time limit")
    assert result.seconds < 1.5


def test_a_model_too_large_for_its_memory_ends_as_a_row():
    flow, cuts = compare(scattered(400, 3, 1000), ["flow", "cuts"], memory=300)
    assert (flow.status, flow.profit) == ("feasible", 0)
    assert flow.message == "stopped at the memory limit of 300 MB while building the model"
    assert cuts.message == flow.message
