"""The local search: SLSQP over the continuous variables, then a walk over whole channel counts."""

import warnings

import numpy as np
from scipy.optimize import Bounds, minimize

from cases.arrays import Floats, Mask
from microsink.designs import CHANNELS
from microsink.optimization.landscape import Estimate, slopes_at

INSIDE = 1e-5  # the margin aimed at, so that rounding cannot break a limit
MARGIN_WEIGHT = 100.0  # SLSQP has one tolerance, and limits need a finer one than the objective
SLACK_PRICE = 10.0  # per weighted margin: far above what breaking a limit could gain
# The finite-difference step and the tolerance on the objective, for a fast model and for 3D.
FAST, COSTLY = (2e-3, 1e-6), (1e-2, 1e-4)


def settle(estimate: Estimate, start: Floats) -> Floats:
    """The best design near `start` that has a whole number of channels."""
    problem = estimate.problem
    point = descend(estimate, start, ~problem.stepped)
    if not problem.whole.any():
        return point
    found: dict[int, Floats] = {}

    def rank(count: int, near: Floats) -> tuple[float, ...]:
        moved = problem.point(problem.design(near) | {CHANNELS: count})
        if problem.design(moved)[CHANNELS] != count:  # beyond its bounds
            return problem.rank(None)
        if count not in found:
            found[count] = descend(estimate, moved, ~problem.whole)
        return problem.rank(estimate(found[count]))

    relaxed = problem.design(point)[CHANNELS]
    count = min({int(relaxed), int(np.ceil(relaxed))}, key=lambda count: rank(count, point))
    stride = max(count // 5, 1) if problem.stepped.any() else int(not estimate.costly)
    while stride:
        here = found[count]
        for other in (count + stride, count - stride):
            if rank(other, here) < rank(count, here):
                count = other
                break
        else:
            stride //= 2
    return found[count]


def descend(estimate: Estimate, start: Floats, free: Mask) -> Floats:
    """The best point met on the way down from `start`; if none is allowed, the nearest to it."""
    problem = estimate.problem
    free = free & (problem.lowest < problem.highest)
    if not free.any() or estimate(start) is None:
        return start
    descent = _Descent(estimate, start, free)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")  # by rounding
        smooth = descent.by_gradient()
        if not smooth and not estimate.costly:
            descent.by_simplex()
    return descent.best


class _Descent:
    def __init__(self, estimate: Estimate, start: Floats, free: Mask) -> None:
        self.estimate, self.problem, self.free = estimate, estimate.problem, free
        self.best = start
        self.prices = np.where(self.problem.firm, SLACK_PRICE, SLACK_PRICE / 10)
        self.bounds = self.problem.lowest[free], self.problem.highest[free]
        self._at_an_edge = False

    def point(self, unknowns: Floats) -> Floats:
        point = self.best.copy()
        point[self.free] = np.clip(unknowns[: self.free.sum()], *self.bounds)
        return point

    def score(self, unknowns: Floats) -> Floats:
        """Where there is no design, a score bad enough to turn any search back."""
        point, best = self.point(unknowns), self.estimate(self.best)
        assert best is not None
        if (score := self.estimate(point)) is None:
            self._at_an_edge |= bool(np.abs(point - self.best).max() < 0.01)
            return best - np.r_[-1.0, np.ones(len(best) - 1)]
        if self.problem.rank(score) < self.problem.rank(best):
            self.best = point
        return score

    def by_gradient(self) -> bool:
        """Whether it converged, clear of any edge.

        Each limit has a slack at a high price, so that an impossible problem has a solution too.
        """
        size, tolerance = COSTLY if self.estimate.costly else FAST
        count, slacks = self.free.sum(), len(self.prices)

        def slopes(unknowns: Floats) -> Floats:
            if self.estimate(point := self.point(unknowns)) is None:
                return np.zeros((1 + slacks, count))
            steps = self.problem.steps(point, size) * self.free
            return slopes_at(self.estimate, self.problem, point, steps)[:, self.free]

        start = self.best[self.free]
        outcome = minimize(
            lambda x: self.score(x)[0] + self.prices @ x[count:],
            np.r_[start, np.maximum(-self._room(start), 0)],
            jac=lambda x: np.r_[slopes(x)[0], self.prices],
            method="SLSQP",
            bounds=Bounds(
                np.r_[self.bounds[0], np.zeros(slacks)],
                np.r_[self.bounds[1], np.full(slacks, np.inf)],
            ),
            constraints={
                "type": "ineq",
                "fun": lambda x: self._room(x) + x[count:],
                "jac": lambda x: np.c_[MARGIN_WEIGHT * slopes(x)[1:], np.eye(slacks)],
            },
            options={"ftol": tolerance, "maxiter": 20 + 5 * count},
        )
        return outcome.success and not self._at_an_edge

    def by_simplex(self) -> None:
        """Slower, but untroubled by a step in a correlation or by the edge of what can be built."""
        start = self.best[self.free]
        inward = np.where(start > np.mean(self.bounds, axis=0), -1, 1)
        sides = np.diag(inward * self.problem.steps(self.best, 0.05)[self.free])
        minimize(
            lambda x: self.score(x)[0] + self.prices @ np.maximum(-self._room(x), 0),
            start,
            method="Nelder-Mead",
            bounds=Bounds(*self.bounds),
            options={
                "initial_simplex": [start, *(start + sides)],
                "xatol": 1e-3,
                "fatol": 1e-4,
                "maxfev": 50 * len(start),
            },
        )

    def _room(self, unknowns: Floats) -> Floats:
        return MARGIN_WEIGHT * (self.score(unknowns)[1:] - INSIDE)
