"""The 3D model: a case solved on a sequence of grids, each starting the next."""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cases.case import Case
from cases.result import Result
from fvsolver.jit import on_compiling
from fvsolver.sink.answer import answer, headline
from fvsolver.sink.conjugate import Conjugate, rough_stream
from fvsolver.sink.mesh import Mesh, count_half_pitches
from fvsolver.sink.resolution import LEVELS, choose_blocks
from fvsolver.sink.response import respond
from fvsolver.sink.spacing import spacings
from fvsolver.uncertainty import estimate

TOLERANCE = 1e-4  # of an iteration's last step; it leaves far less error than the grid does
STARTER_TOLERANCE = 3e-3  # for a grid that only starts another
SEARCH_TOLERANCE = 1e-6  # a search takes differences between designs

# Corners slow a part of each error down; the inlet's corner makes the pressure singular.
SLOWEST_ORDERS = {"peak_temperature_rise": 1, "mean_temperature_rise": 1, "pressure_drop": 0.5}
COMPILING = "Compiling the 3D solver. This takes some seconds, the first time only."


def solve(
    case: Case,
    grid: str | int = "medium",
    uncertainty: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Result:
    report = progress or (lambda step: None)
    half_pitches, stretches = count_half_pitches(case), spacings(case, rough_stream(case))
    blocks = choose_blocks(stretches, half_pitches, grid)
    sink, studied = None, []
    with on_compiling(lambda: progress and print(COMPILING, file=sys.stderr)):
        for level in LEVELS if uncertainty else LEVELS[::2]:
            mesh = Mesh(stretches, blocks, level, half_pitches)
            report(f"3d: flow and heat on {mesh.grid.cells:,} cells")
            sink = Conjugate(case, mesh, sink)
            if uncertainty or level == LEVELS[-1]:
                sink.solve(TOLERANCE, final=level == LEVELS[-1])
                studied.append({"cells": mesh.grid.cells, **headline(sink)})
            else:
                sink.solve(STARTER_TOLERANCE, final=False)
    assert sink
    extras = _grid_study(sink, studied)
    if not case.transient:
        return answer(sink, **extras)
    history, snapshots, wall_rise = respond(sink, case.transient, report)
    return answer(sink, snapshots, wall_rise, transient=history, **extras)


class Continuation:
    """Steady solves of nearby designs on one grid topology, each started from the last.

    Its results are smooth in the design, as a search needs.
    """

    def __init__(self, case: Case, grid: str | int = "coarse") -> None:
        stretches = spacings(case, rough_stream(case))
        self._blocks = choose_blocks(stretches, count_half_pitches(case), grid)
        self._last: Conjugate | None = None

    def solve(self, case: Case) -> Result:
        stretches = spacings(case, rough_stream(case))
        mesh = Mesh(stretches, self._blocks, LEVELS[-1], count_half_pitches(case))
        sink = Conjugate(case, mesh, self._last)
        sink.solve(SEARCH_TOLERANCE)
        self._last = sink
        return answer(sink)


def _grid_study(sink: Conjugate, studied: Sequence[Mapping[str, float]]) -> dict[str, Any]:
    """The result's `convergence` and, from three grids, its `uncertainty`."""
    residuals = {"flow": sink.simple.errors, "energy": sink.energy.errors}
    convergence = {"grids": studied, "order": {}, "residuals": residuals}
    if len(studied) < len(LEVELS):
        return {"convergence": convergence}
    sizes, bars, orders = [1 / level for level in LEVELS], {}, {}
    for key, slowest_order in SLOWEST_ORDERS.items():
        error, orders[key] = estimate([row[key] for row in studied], sizes, slowest_order)
        bars[key] = error + TOLERANCE * studied[-1][key]
    peak, power = bars["peak_temperature_rise"], sink.case.heat.power
    derived = {"peak_temperature": peak, "thermal_resistance": peak / power if power else None}
    return {"convergence": convergence | {"order": orders}, "uncertainty": bars | derived}
