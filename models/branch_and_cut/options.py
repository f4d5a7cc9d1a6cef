"""Options of branch-and-cut. Importing this module loads neither numba nor HiGHS."""

from dataclasses import dataclass

from ...core.options import added_option, option


@dataclass(frozen=True)
class BcOptions:
    logical: bool = option(True, "add cuts that give a node one neighbour in each site")
    covers: bool = option(True, "cut off routes and paths that do not fit")
    fixing: bool = option(True, "remove the arcs that reduced costs rule out")
    dominance: bool = option(
        True, "first remove the arcs and nodes that a cluster does better without"
    )
    strong: int = option(8, "trials in vain that end strong branching; 1 is off", low=1)
    lns: bool = option(True, "start from an LNS plan, found in up to a fifth of the time")
    combs: bool = added_option(True, "add blossom and comb cuts")
