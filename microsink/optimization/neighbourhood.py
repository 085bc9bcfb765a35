"""Around an optimum: how flat it is, and which limits and bounds hold it where it is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cases.arrays import Floats
from microsink.designs import CHANNELS
from microsink.models import FIELD_MODEL
from microsink.optimization.finish import UNUSED, Checked
from microsink.optimization.problem import MAXIMISED, ROUNDING, Variable

OFFSETS = (0.02, 0.05, 0.1, 0.2, 0.4)  # relative
FLAT = 0.01  # a loss in the objective that hardly matters
AT_BOUND = 1e-4
STEEP = 0.03  # a scan ends once the loss is greater


@dataclass(frozen=True)
class Scan:
    """The scores with one variable moved and the others held, outwards from the optimum."""

    variable: Variable
    sides: tuple[list[tuple[float, Floats]], ...]  # down and up; each starts at the optimum


def scans(checked: Checked) -> list[Scan]:
    return [
        Scan(variable, tuple(list(_outwards(checked, variable, sign)) for sign in (-1, 1)))
        for variable in checked.estimate.problem.variables
    ]


def _outwards(checked: Checked, variable: Variable, sign: int) -> Iterator[tuple[float, Floats]]:
    problem = checked.estimate.problem
    design = problem.design(checked.point)
    best = design[variable.key]
    size = best if variable.low else variable.high
    if variable.key == "coolant.inlet_temperature":  # its zero is too far away to be a measure
        size = variable.high - variable.low
    values = [best, *(best + sign * offset * size for offset in OFFSETS)]
    if variable.key == CHANNELS:
        values = [best, best + sign, *map(round, values)]
    goals = []
    for value in dict.fromkeys(min(max(value, variable.low), variable.high) for value in values):
        score = checked.estimate(problem.point(design | {variable.key: value}))
        if score is None:
            return
        yield value, score
        goals.append(score[0])
        if abs(goals[-1] - goals[0]) > STEEP:
            return


def flatness(checked: Checked, scan: Scan) -> dict[str, Any]:
    problem, (down, up) = checked.estimate.problem, scan.sides
    sign, best = -1 if problem.objective in MAXIMISED else 1, up[0][1][0]
    line = [*down[:0:-1], *up]
    low, high = (_flat_to(side) for side in scan.sides)
    if scan.variable.key == CHANNELS:
        low, high = math.ceil(low - ROUNDING), math.floor(high + ROUNDING)
    return {
        "values": [value for value, _ in line],
        "change": [math.expm1(sign * (score[0] - best)) for _, score in line],
        "within_limits": [bool(_broken(score, up[0][1]).sum() == 0) for _, score in line],
        "within_1_percent": [low, high],
    }


def _flat_to(side: list[tuple[float, Floats]]) -> float:
    """Where the loss reaches FLAT or a limit is met, between the points of a scan."""
    best = side[0][1]
    rooms = [np.r_[best[0] + FLAT - s[0], s[1:] - np.minimum(best[1:], 0)] for _, s in side]
    for (near, _), (far, _), before, after in zip(side, side[1:], rooms, rooms[1:], strict=False):
        if (ended := after < -ROUNDING).any():
            share = (before[ended] / (before[ended] - after[ended])).min()
            return near + (far - near) * max(float(share), 0.0)
    return side[-1][0]


def _broken(score: Floats, best: Floats) -> np.ndarray:
    return score[1:] < np.minimum(best[1:], 0) - ROUNDING


def binding(checked: Checked, around: list[Scan]) -> Iterator[dict[str, Any]]:
    """Each limit that is met, or that alone stops a better channel count; each bound reached."""
    problem, comparison = checked.estimate.problem, checked.comparison
    best = around[0].sides[0][0][1]
    tight = best[1:] < UNUSED + checked.safety
    for side in (side for scan in around if scan.variable.key == CHANNELS for side in scan.sides):
        if len(side) > 1 and side[1][1][0] < best[0]:
            tight |= _broken(side[1][1], best)
    for limit, binds in zip(problem.limits, tight & problem.firm, strict=True):
        if binds:
            value = limit.value(comparison.case, comparison[FIELD_MODEL])
            yield _entry(limit.key, limit.kind, limit.side, limit.bound, value)
    design = problem.design(checked.point)
    for variable in problem.variables:
        value = design[variable.key]
        for name, bound in (("min", variable.low), ("max", variable.high)):
            if abs(variable.coordinate(value) - variable.coordinate(bound)) < AT_BOUND:
                yield _entry(variable.key, "bound", name, bound, value)


def _entry(key: str, kind: str, side: str, limit: float, value: float) -> dict[str, Any]:
    return {"key": key, "kind": kind, "side": side, "limit": limit, "value": value}
