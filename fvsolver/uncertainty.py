"""An error bar from three systematically refined grids, after Celik et al. (2008)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

SAFETY = 1.25


class Estimate(NamedTuple):
    error: float  # absolute, of the finest value
    order: float | None  # as observed; None where the values do not converge monotonely


def observed_order(values: Sequence[float], sizes: Sequence[float]) -> float | None:
    """Celik's apparent order, from values and cell sizes that run from coarse to fine."""
    coarse_step, fine_step = values[0] - values[1], values[1] - values[2]
    if coarse_step == 0 or fine_step == 0:
        return None
    coarse_ratio, fine_ratio = sizes[0] / sizes[1], sizes[1] / sizes[2]
    sign = math.copysign(1, coarse_step / fine_step)

    def mismatch(order: float) -> float:
        shift = (fine_ratio**order - sign) / (coarse_ratio**order - sign)
        return math.log(abs(coarse_step / fine_step) * shift) - order * math.log(fine_ratio)

    low, high = 1e-3, 20.0
    if mismatch(low) < 0 or mismatch(high) > 0:
        return None
    for _ in range(50):  # importing a root finder would take longer than the three solves
        order = (low + high) / 2
        low, high = (order, high) if mismatch(order) > 0 else (low, order)
    return order


def convergence_index(values: Sequence[float], sizes: Sequence[float], order: float) -> float:
    """The error bar on the last of two values, given the order at which they converge."""
    return SAFETY * abs(values[1] - values[0]) / ((sizes[0] / sizes[1]) ** order - 1)


def estimate(values: Sequence[float], sizes: Sequence[float], formal_order: float) -> Estimate:
    """Celik's index where the order is believable, and a safe bound where it is not.

    Errors of opposite sign from different parts of the grid can cancel in one step. So the order is
    never taken above the formal one, and the bar is never less than the coarse step foretells.
    """
    monotone = (values[0] - values[1]) * (values[1] - values[2]) > 0
    order = observed_order(values, sizes) if monotone else None
    trusted = min(max(order or 1.0, 1.0), formal_order)
    from_fine = convergence_index(values[1:], sizes[1:], trusted)
    from_coarse = convergence_index(values[:2], sizes[:2], trusted)
    return Estimate(max(from_fine, from_coarse * (sizes[2] / sizes[1]) ** trusted), order)
