"""Rezania and Rosendahl's optima over pumping power, on three sizes of base."""

from collections.abc import Iterator

import numpy as np

import microsink
from cases.arrays import Floats
from cases.published import Published
from cases.result import RESULT_UNITS
from microsink.optimization import Optimum
from microsink.validation.checks import Check, near, trend, words
from microsink.validation.designs import PUMPING_POWER, RESISTANCE, column, square
from viz.validation_plots import Chart, Series

# Each chart's title and objective, and the key, label and unit of what it shows.
FIGURES = (
    ("Fig. 7", "resistance", "thermal_resistance", RESISTANCE, 1),
    ("At the least resistance", "resistance", "channels", "channels", 1),
    ("Fig. 8", "resistance", "channel_width", "best channel width (µm)", 1e-6),
    ("Fig. 8", "resistance", "fin_width", "best fin width (µm)", 1e-6),
    ("Fig. 11", "cost", "cost_performance", "cost performance (W/(K kg))", 1),
    ("Fig. 12", "cost", "channel_height", "best channel height (µm)", 1e-6),
)


def optima(published: Published) -> Iterator[Check | Chart]:
    sizes, powers = published["sizes"], published["pumping_power"]
    found = {
        objective: [[_optimum(published[objective]["case"], s, p) for p in powers] for s in sizes]
        for objective in ("resistance", "cost")
    }
    ends, channels = published["resistance"], _table(found["resistance"], "channels")
    yield near("fewest channels", ends["fewest_channels"], channels.min(), ends["tolerance"])
    yield near("most channels", ends["most_channels"], channels.max(), ends["tolerance"])
    for objective, rows in found.items():
        for along, axes in (("power", (0, 1)), ("size", (1, 0))):
            for key, direction in published[objective][f"with_{along}"].items():
                name, curves = words(key), _table(rows, key).transpose(axes)
                if key in published["on_average"]:
                    name, curves = f"mean {name}", curves.mean(axis=0, keepdims=True)
                yield trend(f"{objective}: {name} with {along}", direction, *curves)
    for title, objective, key, label, unit in FIGURES:
        series = [
            Series(f"{100 * size:g} cm square", (powers, curve / unit))
            for size, curve in zip(sizes, _table(found[objective], key), strict=True)
        ]
        yield Chart(PUMPING_POWER, label, series, title, log="xy")


def _optimum(name: str, side: float, power: float) -> Optimum:
    case = microsink.load(name, square(side) | {"flow.pumping_power": power})
    return microsink.optimize(case, grid="coarse", jobs=1)  # its 3D check is not compared


def _table(rows: list[list[Optimum]], key: str) -> Floats:
    """A result or a size of each optimum, indexed [size, power]."""
    if key in RESULT_UNITS:
        return np.array([column((optimum["rezania"] for optimum in row), key) for row in rows])
    return np.array([column((optimum.case.geometry for optimum in row), key) for row in rows])
