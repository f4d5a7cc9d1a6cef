"""The model of `bc`, as `explain` shows it."""

import numpy as np

from ...core.solving.run import Run
from ...core.solving.statement import Kind, Part, part, site_model
from .links import links_of, oriented_nodes
from .model import rule_rows, wins_of
from .options import BcOptions

_PARTS: dict[tuple[Kind, str], str] = {
    ("set", "V"): "The depot 0, and the customers.",
    ("set", "E"): "The links: edges where travel is symmetric and has no windows, and else arcs.",
    (
        "variable",
        "x",
    ): "1 if the route takes the link. [SOP (9)]\n\nx[i,j] in {0,1}  for (i,j) in E",
    ("variable", "y"): "1 if the node is visited, as the depot is. [SOP (7)]\n\ny[0] = 1",
    ("variable", "z"): "1 if the cluster is won. [SOP (8)]\n\nz[k] in {0,1}  for k in K",
    ("constraint", "degree"): """Two links meet at a visited node. [CluTOP (3)]

        sum{j} x[i,j] + sum{j} x[j,i] = 2 y[i]  for i in V""",
    ("constraint", "leave"): """Where a node's links are arcs, one of them leaves it. [SOP (2)]

        sum{j} x[i,j] = y[i]  for i in V""",
    ("constraint", "budget"): """The route is within the budget. [SOP (5)]

        sum{(i,j) in E} c[i,j] x[i,j] <= T""",
    ("constraint", "win"): """A cluster needs each of its sites; under rule any, with equality. A
        cluster of one node has that node's y for its z, and needs no row. [SOP (6)]

        z[k] <= sum{i in g} y[i]  for k in K, g in S[k]""",
    ("constraint", "rules"): """The problem's own constraints and capacities h. Under rule all, such
        rows also keep a win from being declined. [Orienteer]

        sum{i in V} v[h,i] y[i] + sum{k in K} w[h,k] z[k] <= upper[h]""",
    ("cut", "connectivity"): """A route that visits site g within a set U crosses into U, and out
        again. [SOP (4), on whole sites]

        sum{i in U, j notin U} (x[i,j] + x[j,i]) >= 2 sum{i in g, i in U} y[i]  for g in S""",
    ("cut", "logical"): """A node has one neighbour in a site at most. [Orienteer]

        sum{j in g} (x[i,j] + x[j,i]) <= y[i]  for i in V, g in S""",
    (
        "cut",
        "combs",
    ): """A route crosses the border of a set H an even number of times. Each of an odd
        number t of teeth U has a site g within H and a site h outside it. [Orienteer]

        x[cut(H)] + sum{(U,g,h)} (x[cut(U)] - 2 y[g] - 2 y[h]) >= 1 - t""",
    ("cut", "covers"): """Not all links W of a route, or a path, that is late are taken. [Orienteer]

        sum{(i,j) in W} x[i,j] <= |W| - 1""",
}


def statement(run: Run, options: BcOptions) -> list[Part]:
    net, nodes = run.net, len(run.net.site)
    counts = dict.fromkeys("Ex", len(links_of(net, net.usable).tail)) | dict.fromkeys("Vy", nodes)
    counts |= {"z": len(net.clusters), "degree": nodes, "leave": int(oriented_nodes(net).sum())}
    counts |= {"budget": 1, "win": int(np.diff(net.table.first)[wins_of(net) >= nodes].sum())}
    counts |= {"rules": len(rule_rows(net))}
    wanted = [key for key in _PARTS if getattr(options, key[1], key[1] != "rules" or net.rules)]
    return [*site_model(net), *(part(*key, _PARTS[key], counts.get(key[1])) for key in wanted)]
