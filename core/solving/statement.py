"""What a part of a formulation means, as the text beside its code says it.

Such a text is a sentence with its source in brackets, and then any formulas, one to a line:

    Taking an arc takes its time. [STOP (4)]

    s[j] >= s[i] + c[i,j] - T (1 - x[i,j])  for (i,j) in A

A sum is written as in AMPL: ``sum{i in V}``.
"""

import re
from typing import Literal, NamedTuple

from .graph.network import Network

Kind = Literal["set", "data", "variable", "objective", "constraint", "cut", "dual", "pricing"]

PAPERS = {
    "SOP": ("Archetti, Carrabs and Cerulli", "The Set Orienteering Problem"),
    "STOP": ("Nguyen, Martinelli, Pham and Hà", "The Set Team Orienteering Problem"),
    "CluTOP": ("Yahiaoui, Moukrim and Serairi", "The clustered team orienteering problem"),
}
DATA = {
    "p[k]": "The profit of cluster k.",
    "N[k]": "The nodes of cluster k.",
    "c[i,j]": "The service at i, and the travel on to j.",
    "a[i]": "The earliest time at which a route can serve i.",
    "b[i]": "The latest time at which a route can serve i, and still end in time.",
    "T": "The time budget of each vehicle.",
    "m": "The number of vehicles.",
}
"""The symbols that all formulas share."""


class Part(NamedTuple):
    kind: Kind
    name: str
    meaning: str
    source: str
    formulas: tuple[str, ...]
    size: int | None
    """How many members, variables or rows it has, if that is known before solving."""


def part(kind: Kind, name: str, text: str | None, size: int | None = None) -> Part:
    """Read `text`. A user's may lack the source or the formulas, or go on in prose."""
    first, *more = re.split(r"\n\s*\n", (text or "").strip())
    meaning, source = " ".join(first.split()), ""
    if cited := re.fullmatch(r"(.*) \[([^][]+)\]", meaning):
        meaning, source = cited.groups()
    formulas: list[str] = []
    for paragraph in more:
        if re.search(r"=|\w\[|\{", paragraph):
            formulas += (line.strip() for line in paragraph.splitlines())
        else:
            meaning += " " + " ".join(paragraph.split())
    return Part(kind, name, meaning, source, tuple(formulas), size)


def site_model(net: Network) -> list[Part]:
    """The sets and the objective of a model that is stated on sites."""
    sites = (
        "The sites, of whose nodes a plan visits one at most: the clusters under rule any, and "
        "the single customers under rule all."
    )
    profit = "Collect as much profit as possible. [STOP (1)]\n\nmaximise sum{k in K} p[k] z[k]"
    return [
        part("set", "K", "The clusters.", len(net.clusters)),
        part("set", "S", sites, len(net.sites)),
        part("set", "S[k]", "The sites that cluster k needs."),
        part("objective", "profit", profit),
    ]


def data_of(parts: list[Part]) -> list[Part]:
    """Return the shared symbols that the formulas of `parts` use."""
    used = set(re.findall(r"\w+\[?", " ".join(f for each in parts for f in each.formulas)))
    wanted = (symbol for symbol in DATA if re.sub(r"(?<=\[).*", "", symbol) in used)
    return [part("data", symbol, DATA[symbol]) for symbol in wanted]
