"""Around an optimum: how flat it is, and which limits and bounds hold it where it is."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from cases.arrays import Floats, Mask
from microsink.designs import CHANNELS
from microsink.models import FIELD_MODEL
from microsink.optimization.descent import descend
from microsink.optimization.finish import UNUSED, Checked
from microsink.optimization.problem import MAXIMISED, ROUNDING, Variable

OFFSETS = (0.05, 0.1, 0.2, 0.4)  # relative
FLAT = 0.01  # a loss in the objective that hardly matters
MANY = 20  # channels: so many that the count may be taken as continuous
AT_BOUND = 1e-4

Scan = list[tuple[float, Floats]]  # values of one variable and their scores, from the optimum out


def flatness(checked: Checked, variable: Variable) -> dict[str, Any]:
    """The objective along one variable. The others follow, unless every score costs a 3D solve."""
    problem = checked.estimate.problem
    down, up = (list(_outwards(checked, variable, sign)) for sign in (-1, 1))
    sign, best = -1 if problem.objective in MAXIMISED else 1, up[0][1]
    line = [*down[:0:-1], *up]
    low, high = _flat_to(down), _flat_to(up)
    if variable.key == CHANNELS:
        low, high = math.ceil(low - ROUNDING), math.floor(high + ROUNDING)
    return {
        "others": "held" if checked.estimate.costly else "optimised",
        "values": [value for value, _ in line],
        "change": [math.expm1(sign * (score[0] - best[0])) for _, score in line],
        "within_limits": [not _broken(score, best).any() for _, score in line],
        "within_1_percent": [low, high],
    }


def _outwards(checked: Checked, variable: Variable, sign: int) -> Iterator[tuple[float, Floats]]:
    estimate, problem = checked.estimate, checked.estimate.problem
    design, best = problem.design(checked.point), estimate(checked.point)
    assert best is not None
    yield design[variable.key], best
    own = np.array([other is variable for other in problem.variables])
    counted = problem.stepped if design.get(CHANNELS, MANY) >= MANY else problem.whole
    free = ~own & ~counted & (not estimate.costly)
    drift = np.zeros(len(own))  # of the others along this variable, to start them well
    for number, value in enumerate(_values(variable, design[variable.key], sign)):
        held = problem.point(design | {variable.key: value})
        distance = (held - checked.point)[own]
        led = np.clip(held + drift * distance, problem.lowest, problem.highest)
        point = descend(estimate, held if estimate(led) is None else led, free, roughly=True)
        if (score := estimate(point)) is None:
            return
        yield value, score
        drift = (point - held) / distance
        if number and (score[0] > best[0] + FLAT or _broken(score, best).any()):
            return


def _values(variable: Variable, best: float, sign: int) -> list[float]:
    size = best if variable.low else variable.high
    if variable.key == "coolant.inlet_temperature":  # its zero is too far away to be a measure
        size = variable.high - variable.low
    moves = [offset * size for offset in OFFSETS]
    if variable.key == CHANNELS:
        moves = [math.ceil(move) for move in moves]
    inside = (min(max(best + sign * move, variable.low), variable.high) for move in moves)
    return [value for value in dict.fromkeys(inside) if abs(value - best) > 1e-6 * size]


def _flat_to(scan: Scan) -> float:
    """Where the loss reaches FLAT or a limit is met, between the points of a scan."""
    best = scan[0][1]
    rooms = [(v, np.r_[best[0] + FLAT - s[0], s[1:] - np.minimum(best[1:], 0)]) for v, s in scan]
    for (near, before), (far, after) in pairwise(rooms):
        if (ended := after < -ROUNDING).any():
            share = (before[ended] / (before[ended] - after[ended])).min()
            return near + (far - near) * max(float(share), 0.0)
    return scan[-1][0]


def _broken(score: Floats, best: Floats) -> Mask:
    return score[1:] < np.minimum(best[1:], 0) - ROUNDING


def binding(checked: Checked) -> Iterator[dict[str, Any]]:
    """Each limit that is met, or that stops a better channel count; then each bound reached."""
    estimate, problem = checked.estimate, checked.estimate.problem
    design, best = problem.design(checked.point), estimate(checked.point)
    assert best is not None
    tight = best[1:] < UNUSED + checked.safety
    for change in (-2, -1, 1, 2) if CHANNELS in design else ():
        other = estimate(problem.point(design | {CHANNELS: design[CHANNELS] + change}))
        if other is not None and other[0] < best[0]:
            tight |= _broken(other, best)
    for limit, binds in zip(problem.limits, tight & problem.firm, strict=True):
        if binds:
            value = limit.value(checked.comparison.case, checked.comparison[FIELD_MODEL])
            yield _entry(limit.key, limit.kind, limit.side, limit.bound, value)
    for variable in problem.variables:
        value = design[variable.key]
        for side, bound in (("min", variable.low), ("max", variable.high)):
            if abs(variable.coordinate(value) - variable.coordinate(bound)) < AT_BOUND:
                kind = "limit" if bound in variable.limits else "bound"
                yield _entry(variable.key, kind, side, bound, value)


def _entry(key: str, kind: str, side: str, limit: float, value: float) -> dict[str, Any]:
    return {"key": key, "kind": kind, "side": side, "limit": limit, "value": value}
