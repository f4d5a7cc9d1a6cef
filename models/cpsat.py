"""The circuit model for OR-Tools CP-SAT.

CP-SAT takes whole numbers only. Times are scaled and rounded down, and profits scaled and
rounded up, so the model loses no feasible plan and its bound holds for the real problem.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..core.arrays import Floats
from ..core.options import NoOptions
from ..core.solving.bounds import power_of_two
from ..core.solving.graph.copies import common_denominator
from ..core.solving.graph.network import ROUNDING, Arc, Network, Route, arcs_of
from ..core.solving.graph.preprocessing import conflicts, is_shortcut
from ..core.solving.graph.time_compression import compressed
from ..core.solving.run import Run
from ..core.solving.statement import Part, part, site_model
from .decoding import fitting_routes
from .repair import without_idle

Sum = cp_model.LinearExpr


class WholeTimes(NamedTuple):
    """The network's times as whole numbers that err toward fitting."""

    time: dict[Arc, int]
    earliest: list[int]
    latest: list[int]
    limit: int


class CircuitModel:
    """One circuit through the depot for each vehicle. A node with a self-loop is skipped."""

    def __init__(self, net: Network, profit_scale: float) -> None:
        self.net, self.model, self.times = net, cp_model.CpModel(), _whole_times(net)
        model, arcs, fleet = self.model, net.arcs(), range(net.vehicles)
        self._apart = conflicts(net)
        self._rows: Counter[Callable[..., None]] = Counter()

        own = [[arc for arc in arcs if net.kind(max(arc)) == kind] for kind in net.slots]
        self.takes = [{arc: model.new_bool_var("") for arc in each} for each in own]
        self.visits = [[model.new_bool_var("") for _ in net.site] for _ in fleet]
        self.serves = [{s: model.new_bool_var("") for s in net.sites} for _ in fleet]
        self.wins = {k: model.new_bool_var("") for k in net.clusters}
        self.starts: dict[int, cp_model.IntVar] = {}
        for r in fleet:
            for family in self._circuit, self._budget, self._serve, self._conflict:
                self._add(family, r)
        self._add(self._win)
        if net.windows:
            self._add(self._on_time)
        for family in (self._capacity, self._constraint, self._earned) if net.rules else ():
            self._add(family)
        model.maximize(
            sum(math.ceil(net.profit[k] * profit_scale) * z for k, z in self.wins.items())
        )

    def statement(self) -> list[Part]:
        net, m = self.net, self.net.vehicles
        variables = [
            ("x[i,j,r]", "True if vehicle r takes the arc.", sum(map(len, self.takes))),
            ("y[i,r]", "True if it visits the node.", m * len(net.site)),
            ("v[g,r]", "True if it serves the site.", m * len(net.sites)),
            ("z[k]", "True if the cluster is won.", len(self.wins)),
            *[("s[i]", "With windows: when service starts.", len(self.starts))] * net.windows,
        ]
        return [
            *site_model(net),
            part("set", "R", "The vehicles.", m),
            *(part("variable", *entry) for entry in variables),
            *(part("constraint", f.__name__[1:], f.__doc__, n) for f, n in self._rows.items()),
        ]

    def _add(self, family: Callable[..., None], *vehicle: int) -> None:
        before = len(self.model.proto.constraints)
        family(*vehicle)
        self._rows[family] += len(self.model.proto.constraints) - before

    def _circuit(self, r: int) -> None:
        """A vehicle's arcs form one circuit through the nodes that it visits. [Orienteer]

        circuit(x[i,j,r], y[i,r])  for r in R
        """
        loops = [(i, i, ~visit) for i, visit in enumerate(self.visits[r])]
        self.model.add_circuit([(i, j, x) for (i, j), x in self.takes[r].items()] + loops)

    def _budget(self, r: int) -> None:
        """Each circuit is within the budget. [SOP (5)]

        sum{i,j} c[i,j] x[i,j,r] <= T  for r in R
        """
        takes = self.takes[r]
        duration = Sum.weighted_sum(list(takes.values()), [self.times.time[arc] for arc in takes])
        self.model.add(duration <= self.times.limit)

    def _serve(self, r: int) -> None:
        """One visit serves a site, and only a circuit through the depot serves any. [Orienteer]

        sum{i in g} y[i,r] = v[g,r]  for g in S, r in R
        v[g,r] => y[0,r]  for g in S, r in R
        """
        visits, serves = self.visits[r], self.serves[r]
        for s in self.net.sites:
            self.model.add(sum(visits[i] for i in self.net.members(s)) == serves[s])
            self.model.add_implication(serves[s], visits[0])

    def _conflict(self, r: int) -> None:
        """No circuit serves two sites g and h that are too far apart. [after CluTOP (11)]

        v[g,r] + v[h,r] <= 1  for r in R
        """
        for a, b in self._apart:
            self.model.add_at_most_one(self.serves[r][a], self.serves[r][b])

    def _win(self) -> None:
        """A cluster is won only if its sites are served. A site is served at most once, and
        unless a shortcut or a rule may need it, only for a won cluster. [CluTOP (6), (2), (10)]

        z[k] <= sum{r in R} v[g,r]  for k in K, g in S[k]
        sum{r in R} v[g,r] <= min(1, sum{k: g in S[k]} z[k])  for g in S
        """
        net, model = self.net, self.model
        served = {s: sum(serves[s] for serves in self.serves) for s in net.sites}
        users: dict[int, list[cp_model.IntVar]] = {s: [] for s in net.sites}
        for k, wins in self.wins.items():
            for s in net.needs(k):
                model.add(wins <= served[s])
                users[s].append(wins)
        for s in net.sites:
            model.add_at_most_one(serves[s] for serves in self.serves)
            if not net.rule_all or not (net.rules or is_shortcut(net, s)):
                model.add(served[s] <= sum(users[s]))

    def _capacity(self) -> None:
        """A vehicle carries no more than its capacity Q of each name q. [Orienteer]

        sum{i} d[i,q] y[i,r] <= Q[r,q]  for r in R
        """
        rules = self.net.rules
        assert rules
        for visits, kind in zip(self.visits, self.net.slots, strict=True):
            for shares in rules.load.T:
                self._at_most(visits, shares * (rules.kind == kind), 1)

    def _constraint(self) -> None:
        """The problem's own constraints h, with weights v on visits and w on wins. [Orienteer]

        sum{i} v[h,i] sum{r in R} y[i,r] + sum{k in K} w[h,k] z[k] <= upper[h]
        """
        rules = self.net.rules
        assert rules
        variables = [*chain(*self.visits), *self.wins.values()]
        for on_node, on_cluster, most in zip(*rules.one_sided(), strict=True):
            weights = np.append(np.tile(on_node, len(self.visits)), on_cluster[1:])
            self._at_most(variables, weights, most)

    def _earned(self) -> None:
        """Under rule all, a cluster is won as soon as its sites are served. [Orienteer]

        z[k] >= 1 - sum{g in S[k]} (1 - sum{r in R} v[g,r])  for k in K
        """
        for k, wins in self.wins.items() if self.net.rule_all else ():
            served = sum(serves[s] for serves in self.serves for s in self.net.needs(k))
            self.model.add(wins >= 1 - len(self.net.needs(k)) + served)

    def _at_most(self, variables: list[cp_model.IntVar], weights: Floats, most: float) -> None:
        used = np.flatnonzero(weights)
        whole, limit = _whole_row(weights[used], most)
        self.model.add(Sum.weighted_sum([variables[at] for at in used], whole) <= limit)

    def _on_time(self) -> None:
        """With windows, taking an arc takes its time. That needs no big M. [after STOP (4)]

        x[i,j,r] => s[i] + c[i,j] <= s[j]  for r in R
        a[i] <= s[i] <= b[i]
        """
        (time, earliest, latest, limit), starts = self.times, self.starts
        for i in self.net.customers:
            starts[i] = self.model.new_int_var(earliest[i], latest[i], "")
        for takes in self.takes:
            for (i, j), x in takes.items():
                on_time = starts.get(i, 0) + time[i, j] <= starts.get(j, limit)
                self.model.add(on_time).only_enforce_if(x)

    def hint(self, routes: list[Route]) -> None:
        net, model, routes = self.net, self.model, without_idle(self.net, routes)
        model.clear_hints()
        starts = list(self.times.earliest)
        for r, route in enumerate(net.in_slots(routes)):
            arcs = arcs_of(route) if route else []
            nodes = {j for _, j in arcs}
            for i, j in arcs[:-1]:
                starts[j] = max(starts[j], starts[i] + self.times.time[i, j])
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
        taken = sum(takes[arc] for takes in self.takes for arc in arcs if arc in takes)
        self.model.add(taken <= len(arcs) - 1)

    def reject_visits(self, routes: list[Route]) -> None:
        seen = set(chain(*routes))
        visits = ((i, sum(each[i] for each in self.visits)) for i in self.net.customers)
        self.model.add(sum(1 - visit if i in seen else visit for i, visit in visits) >= 1)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, run: Run, circuits: CircuitModel) -> None:
        super().__init__()
        self._run, self._circuits = run, circuits
        self.faulty: list[Arc] = []
        """The arcs of the latest solution's routes that fit only with rounded times."""
        self.routes: list[Route] = []
        """Its other routes."""

    def on_solution_callback(self) -> None:
        values = list(self.response_proto.solution)
        chosen = (a for takes in self._circuits.takes for a, x in takes.items() if values[x.index])
        self.routes, self.faulty = fitting_routes(self._run.net, chosen)
        self._run.offer(self.routes)


def statement(run: Run, options: NoOptions) -> list[Part]:
    return CircuitModel(run.net, 1).statement()


def solve_cpsat(run: Run, options: NoOptions) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("building the model")
    scale = 1.0 if (run.net.profit % 1 == 0).all() else power_of_two(run.reachable, 2**48)
    circuits = CircuitModel(compressed(run.net), scale)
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
        if status == cp_model.INFEASIBLE and not run.found:
            run.prove(-math.inf)
            return
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(f"CP-SAT stopped with the status {solver.status_name(status)}")
        run.prove(solver.best_objective_bound / scale)
        if status == cp_model.OPTIMAL and reporter.faulty:
            circuits.reject(reporter.faulty)
        elif status == cp_model.OPTIMAL and not run.net.admits(reporter.routes):
            circuits.reject_visits(reporter.routes)
        else:
            return


def _whole_row(weights: Floats, most: float) -> tuple[list[int], int]:
    """Return a row in whole numbers that errs toward holding: small ones, if they are exact."""
    largest = np.abs(weights).max(initial=0) or 1.0
    parts = common_denominator(weights / largest)
    scale = (parts or 2**30) / largest
    whole = np.round(weights * scale) if parts else np.floor(weights * scale)
    limit = min(most * scale + 1e-11 * (len(weights) + 1), np.abs(whole).sum())
    return whole.astype(np.int64).tolist(), math.floor(limit)


def _whole_times(net: Network) -> WholeTimes:
    time = net.time[net.usable]
    whole = (time % 1 == 0).all() and (net.earliest % 1 == 0).all() and net.limit <= 2**30
    scale = 1.0 if whole else power_of_two(net.limit, 2**24)
    time, earliest, latest = (
        np.floor(times * scale).astype(np.int64).tolist()
        for times in (time, net.earliest, net.latest + ROUNDING * net.limit)
    )
    return WholeTimes(dict(zip(net.arcs(), time, strict=True)), earliest, latest, latest[0])


def _solver(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = run.remaining
    parameters.num_workers = run.limits.threads
    parameters.random_seed = run.seed
    parameters.absolute_gap_limit = 0
    parameters.catch_sigint_signal = False
    if log := run.log:
        parameters.log_search_progress, parameters.log_to_stdout = True, False
        solver.log_callback = lambda line: log(f"{line}\n")
    parameters.cp_model_probing_level = 0  # presolve finds little in a circuit, at a high price
    parameters.max_presolve_iterations = 1
    # Only the full LP relaxation separates subtour cuts, and with few workers none would run it.
    parameters.linearization_level = 2
    if 1 < run.limits.threads < 8:
        parameters.subsolvers.append("max_lp")
    return solver
