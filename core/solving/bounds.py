"""How a solver's floating-point bound becomes a bound that can be reported."""

import math
from fractions import Fraction

from ..arrays import Floats

PROFIT_TOLERANCE = 1e-10
"""Fractional profits count as equal if they differ by no more than this share."""
LARGEST_TOLERANCE = 1e-3
"""However large they are, a difference of a tenth of a cent is never overlooked."""


def exceeds(value: float, other: float) -> bool:
    """Whether one profit or bound is above another by more than rounding explains."""
    if float(value).is_integer() and float(other).is_integer():
        return value > other
    return value > other + _tolerance(other)


def _tolerance(profit: float) -> float:
    if math.isinf(profit):
        return 0.0
    return max(min(PROFIT_TOLERANCE * abs(profit), LARGEST_TOLERANCE), 2 * math.ulp(profit))


class ProfitSteps:
    """Rounds bounds down to a profit that some set of clusters could add up to."""

    def __init__(self, profits: Floats) -> None:
        decimals = [Fraction(str(profit)) for profit in profits.tolist() if profit > 0]
        denominator = math.lcm(*(profit.denominator for profit in decimals))
        step = Fraction(math.gcd(*(int(profit * denominator) for profit in decimals)), denominator)
        self.step = step if denominator <= 10**6 else Fraction(0)
        """Every plan's profit is a multiple of this; 0 if profits have more than six decimals."""
        self._least = float(min(decimals, default=math.inf))

    def exceeds(self, value: float, other: float) -> bool:
        """Whether `value` is above `other` by a real amount. Both are profits, or rounded."""
        tolerance = float(self.step) / 2 if self.step else min(_tolerance(other), self._least / 2)
        return value - other > tolerance

    def round_down(self, bound: float) -> float:
        """Round `bound` down, after allowing for its having come out a little too low."""
        if self.step and not math.isinf(bound):
            steps = Fraction(bound) / self.step
            if self.step.denominator > 1:  # a decimal such as 0.1 is not exact in binary
                steps *= 1 + Fraction(1, 10**14)
            bound = float(self.step * math.floor(steps + Fraction(1, 10**6)))
        return 0.0 if bound < self._least / 2 else bound  # last, so that rounding twice is the same


def power_of_two(value: float, target: float) -> float:
    """Return the power of two that brings `value` just under `target`. Scaling by it is exact."""
    if value <= 0:
        return 1.0
    return 2.0 ** min(1000, math.floor(math.log2(target) - math.log2(value)))


def objective_scale(profits: Floats) -> float:
    """Return a factor that keeps `profits` clear of an LP solver's absolute tolerances."""
    scale = power_of_two(float(profits.max()), 2**19)
    return min(scale, 1.0) if ProfitSteps(profits).step >= 1 else scale


def lp_error(profits: Floats) -> float:
    """Return what must be added to a bound that was summed from `profits` in floating point."""
    return 1e-13 * float(profits.sum())
