"""From a row of published data to a solved design."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

import microsink
from cases.arrays import Floats
from microsink import Case, Solution

PUMPING_POWER = "pumping power (W)"
RESISTANCE = "thermal resistance (K/W)"


def solve_3d(case: Case, grid: str = "medium") -> Solution:
    """The default grid alone: the error bar is not what is being compared."""
    return microsink.solve(case, "3d", grid=grid, uncertainty=False)


def geometry_of(row: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {f"geometry.{key}": row[key] for key in keys}


def square(side: float) -> dict[str, float]:
    return {"geometry.length": side, "geometry.width": side}


def profile(result: Solution, key: str) -> Floats:
    return np.array(result.profiles[key], float)


def column(items: Iterable[object], key: str) -> Floats:
    """One attribute of each result or geometry."""
    return np.array([getattr(item, key) for item in items], float)
