"""The options of `pyvrp`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class PyvrpOptions:
    prizes: float = option(4.0, "all prizes together, in fleet budgets", low=0.1, high=10**4)
    penalty: float = option(0.25, "first penalty on excess time, times prizes", 0.01, 1000)
    updates: int = option(100, "iterations between changes of the penalty", low=1)
    neighbours: int = option(50, "size of each client's neighbourhood", low=1, high=10**6)
    ruin: int = option(25, "most perturbations per iteration", low=1, high=10**6)
    patience: int = option(300, "iterations without a new best before it stops, per customer")
