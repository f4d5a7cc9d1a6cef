"""The circuit model for OR-Tools CP-SAT.

CP-SAT takes whole numbers only. Times are scaled and rounded down, and profits scaled and
rounded up, so the model loses no feasible plan and its bound holds for the real problem.
"""

import math
from collections.abc import Iterable

import numpy as np
from ortools.sat.python import cp_model

from ..core.bounds import power_of_two
from ..core.network import ROUNDING, Arc, Network, Route, arcs_of, conflicts
from ..core.run import Run
from .selection import offer_arcs

Sum = cp_model.LinearExpr


class CircuitModel:
    """One circuit through the depot for each vehicle. A node with a self-loop is skipped."""

    def __init__(self, net: Network, profit_scale: float) -> None:
        self.net, self.model = net, cp_model.CpModel()
        model, arcs, fleet = self.model, net.arcs(), range(net.vehicles)
        time, limit = _whole_times(net)
        apart = conflicts(net)

        self.takes = [{arc: model.new_bool_var("") for arc in arcs} for _ in fleet]
        self.visits = [[model.new_bool_var("") for _ in net.cluster] for _ in fleet]
        self.serves = [{k: model.new_bool_var("") for k in net.clusters} for _ in fleet]
        for takes, visits, serves in zip(self.takes, self.visits, self.serves, strict=True):
            loops = [(i, i, ~visit) for i, visit in enumerate(visits)]
            model.add_circuit([(i, j, x) for (i, j), x in takes.items()] + loops)
            model.add(Sum.weighted_sum(list(takes.values()), time) <= limit)
            for k in net.clusters:
                model.add(sum(visits[i] for i in net.members(k)) == serves[k])
                model.add_implication(serves[k], visits[0])  # no circuit without the depot
            for a, b in apart:
                model.add_at_most_one(serves[a], serves[b])

        for k in net.clusters:
            model.add_at_most_one(serves[k] for serves in self.serves)
        profit = [math.ceil(p * profit_scale) for p in net.profit]
        model.maximize(sum(profit[k] * y for serves in self.serves for k, y in serves.items()))

    def hint(self, routes: list[Route]) -> None:
        self.model.clear_hints()
        for r in range(self.net.vehicles):
            arcs = set(arcs_of(routes[r])) if r < len(routes) else set()
            nodes = {j for _, j in arcs}
            clusters = {int(self.net.cluster[j]) for j in nodes}
            for variables, chosen in (
                (self.takes[r].items(), arcs),
                (enumerate(self.visits[r]), nodes),
                (self.serves[r].items(), clusters),
            ):
                for key, variable in variables:
                    self.model.add_hint(variable, key in chosen)

    def reject(self, arcs: Iterable[Arc]) -> None:
        arcs = list(arcs)
        self.model.add(sum(takes[arc] for takes in self.takes for arc in arcs) <= len(arcs) - 1)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, run: Run, circuits: CircuitModel) -> None:
        super().__init__()
        self._run, self._circuits = run, circuits
        self.faulty: list[Arc] = []
        """The arcs of the latest solution's routes that fit only with rounded times."""

    def on_solution_callback(self) -> None:
        values = list(self.response_proto.solution)
        chosen = (a for takes in self._circuits.takes for a, x in takes.items() if values[x.index])
        self.faulty = offer_arcs(self._run, chosen)


def solve_cpsat(run: Run) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("building the model")
    scale = 1.0 if (run.net.profit % 1 == 0).all() else power_of_two(run.reachable, 2**48)
    circuits = CircuitModel(run.net, scale)
    run.enter("solving the model")
    while not run.over:
        circuits.hint(run.routes)  # even the empty plan: a lone worker is slow to find a first one
        solver, reporter = _solver(run), _Reporter(run, circuits)
        solver.best_bound_callback = lambda bound: run.prove(bound / scale)
        status = solver.solve(circuits.model, reporter)
        if status == cp_model.UNKNOWN:  # its bound then reads 0, which is no bound
            return
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(f"CP-SAT stopped with the status {solver.status_name(status)}")
        run.prove(solver.best_objective_bound / scale)
        if status == cp_model.FEASIBLE or not reporter.faulty:
            return
        circuits.reject(reporter.faulty)


def _whole_times(net: Network) -> tuple[list[int], int]:
    """Return the times of the arcs, and the budget, as whole numbers that err toward fitting."""
    time = net.time[net.usable]
    if (time == np.floor(time)).all() and net.limit <= 2**30:
        return time.astype(np.int64).tolist(), math.floor(net.limit)
    scale = power_of_two(net.limit, 2**24)
    limit = math.floor(net.limit * (1 + ROUNDING) * scale)
    return np.floor(time * scale).astype(np.int64).tolist(), limit


def _solver(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = run.remaining
    parameters.num_workers = run.limits.threads
    parameters.random_seed = run.seed
    parameters.absolute_gap_limit = 0
    parameters.catch_sigint_signal = False
    parameters.cp_model_probing_level = 0  # presolve finds little in a circuit, at a high price
    parameters.max_presolve_iterations = 1
    # Only the full LP relaxation separates subtour cuts, and with few workers none would run it.
    parameters.linearization_level = 2
    if 1 < run.limits.threads < 8:
        parameters.subsolvers.append("max_lp")
    return solver
