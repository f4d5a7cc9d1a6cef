"""The circuit model for OR-Tools CP-SAT.

CP-SAT takes whole numbers only. Times are scaled and rounded down, and profits scaled and
rounded up, so the model loses no feasible plan and its bound holds for the real problem.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..core.bounds import power_of_two
from ..core.network import ROUNDING, Arc, Network, Route, arcs_of
from ..core.options import NoOptions
from ..core.preprocessing import conflicts, is_shortcut
from ..core.run import Run
from .repair import without_idle
from .selection import offer_arcs

Sum = cp_model.LinearExpr


class Clock(NamedTuple):
    """The network's times as whole numbers that err toward fitting."""

    time: dict[Arc, int]
    earliest: list[int]
    latest: list[int]
    limit: int


class CircuitModel:
    """One circuit through the depot for each vehicle. A node with a self-loop is skipped."""

    def __init__(self, net: Network, profit_scale: float) -> None:
        self.net, self.model, self.clock = net, cp_model.CpModel(), _whole_times(net)
        model, arcs, fleet = self.model, net.arcs(), range(net.vehicles)
        apart = conflicts(net)

        self.takes = [{arc: model.new_bool_var("") for arc in arcs} for _ in fleet]
        self.visits = [[model.new_bool_var("") for _ in net.site] for _ in fleet]
        self.serves = [{s: model.new_bool_var("") for s in net.sites} for _ in fleet]
        self.wins = {k: model.new_bool_var("") for k in net.clusters}
        for takes, visits, serves in zip(self.takes, self.visits, self.serves, strict=True):
            loops = [(i, i, ~visit) for i, visit in enumerate(visits)]
            model.add_circuit([(i, j, x) for (i, j), x in takes.items()] + loops)
            duration = Sum.weighted_sum(list(takes.values()), list(self.clock.time.values()))
            model.add(duration <= self.clock.limit)
            for s in net.sites:
                model.add(sum(visits[i] for i in net.members(s)) == serves[s])
                model.add_implication(serves[s], visits[0])  # no circuit without the depot
            for a, b in apart:
                model.add_at_most_one(serves[a], serves[b])

        self._win_clusters()
        self.starts = self._keep_windows() if net.windows else {}
        model.maximize(
            sum(math.ceil(net.profit[k] * profit_scale) * z for k, z in self.wins.items())
        )

    def _win_clusters(self) -> None:
        net, model = self.net, self.model
        served = {s: sum(serves[s] for serves in self.serves) for s in net.sites}
        users: dict[int, list[cp_model.IntVar]] = {s: [] for s in net.sites}
        for k, wins in self.wins.items():
            for s in net.needs(k):
                model.add(wins <= served[s])
                users[s].append(wins)
        for s in net.sites:
            model.add_at_most_one(serves[s] for serves in self.serves)
            if not net.rule_all or not is_shortcut(net, s):  # else a visit may help by itself
                model.add(served[s] <= sum(users[s]))

    def _keep_windows(self) -> dict[int, cp_model.IntVar]:
        """Return the time at which each customer's service starts, if it is visited."""
        time, earliest, latest, limit = self.clock
        starts = {i: self.model.new_int_var(earliest[i], latest[i], "") for i in self.net.customers}
        for takes in self.takes:
            for (i, j), x in takes.items():
                on_time = starts.get(i, 0) + time[i, j] <= starts.get(j, limit)
                self.model.add(on_time).only_enforce_if(x)
        return starts

    def hint(self, routes: list[Route]) -> None:
        net, model, routes = self.net, self.model, without_idle(self.net, routes)
        model.clear_hints()
        starts = list(self.clock.earliest)
        for r in range(net.vehicles):
            arcs = arcs_of(routes[r]) if r < len(routes) and routes[r] else []
            nodes = {j for _, j in arcs}
            for i, j in arcs[:-1]:
                starts[j] = max(starts[j], starts[i] + self.clock.time[i, j])
            for variables, chosen in (
                (self.takes[r].items(), set(arcs)),
                (enumerate(self.visits[r]), nodes),
                (self.serves[r].items(), {int(net.site[j]) for j in nodes}),
            ):
                for key, variable in variables:
                    model.add_hint(variable, key in chosen)
        for variables, values in (self.wins, net.won(routes).tolist()), (self.starts, starts):
            for key, variable in variables.items():
                model.add_hint(variable, values[key])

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


def solve_cpsat(run: Run, options: NoOptions) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("building the model")
    scale = 1.0 if (run.net.profit % 1 == 0).all() else power_of_two(run.reachable, 2**48)
    circuits = CircuitModel(run.net, scale)
    proto, built = circuits.model.proto, run.elapsed
    run.count(variables=len(proto.variables), rows=len(proto.constraints), build_seconds=built)
    run.enter("solving the model")
    nodes = 0
    while not run.over:
        circuits.hint(run.routes)  # even the empty plan: a lone worker is slow to find a first one
        solver, reporter = _solver(run), _Reporter(run, circuits)
        solver.best_bound_callback = lambda bound: run.prove(bound / scale)
        status = solver.solve(circuits.model, reporter)
        run.count(nodes=(nodes := nodes + solver.num_branches), solve_seconds=run.elapsed - built)
        if status == cp_model.UNKNOWN:  # its bound then reads 0, which is no bound
            return
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(f"CP-SAT stopped with the status {solver.status_name(status)}")
        run.prove(solver.best_objective_bound / scale)
        if status == cp_model.FEASIBLE or not reporter.faulty:
            return
        circuits.reject(reporter.faulty)


def _whole_times(net: Network) -> Clock:
    time = net.time[net.usable]
    whole = (time % 1 == 0).all() and (net.earliest % 1 == 0).all() and net.limit <= 2**30
    scale = 1.0 if whole else power_of_two(net.limit, 2**24)
    time, earliest, latest = (
        np.floor(times * scale).astype(np.int64).tolist()
        for times in (time, net.earliest, net.latest + ROUNDING * net.limit)
    )
    return Clock(dict(zip(net.arcs(), time, strict=True)), earliest, latest, latest[0])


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
