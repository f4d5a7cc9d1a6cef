"""Options of `auto`. Importing this module loads no solver."""

from dataclasses import dataclass

from ....core.options import added_option, option


@dataclass(frozen=True)
class AutoOptions:
    lns: float = option(0.2, "rough share of the time that the LNS takes on one thread", 0.01, 0.9)
    dp: int = added_option(
        500_000, "most extensions for dynamic programming on a small problem; 0 is off", high=1e7
    )
    sets: bool = added_option(True, "under rule all, also search over sets of clusters")
