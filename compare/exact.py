"""The tree searches, each with its start from the LNS."""

from ..colgen.edges.search import branch_and_cut
from ..colgen.options import BcOptions, BpOptions
from ..colgen.search import branch_and_price
from ..core.network import Route
from ..core.run import Run
from ..heuristics.lns.search import lns
from ..heuristics.options import LnsOptions
from .registry import START_SHARE

START_ITERATIONS = 500
"""The most iterations that an LNS start takes, for each site."""


def bp(run: Run, options: BpOptions) -> None:
    branch_and_price(run, options, _start(run) if options.lns else [])


def bc(run: Run, options: BcOptions) -> None:
    if options.lns:
        _start(run)
    branch_and_cut(run, options)


def _start(run: Run) -> list[Route]:
    run.prove(run.reachable)
    return [] if run.over else lns(run, LnsOptions(), START_SHARE, START_ITERATIONS)
