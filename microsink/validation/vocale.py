"""Vocale's Nusselt numbers, and her curves over the number of channels."""

from collections.abc import Iterator

import numpy as np

import microsink
from cases.published import Published
from microsink import Case, Solution
from microsink.validation.checks import Check, claim, near, trend, words
from microsink.validation.designs import RESISTANCE, column, geometry_of, profile, square
from viz.validation_plots import Chart, Series

HEATED_WALLS = {"4": ("floor", "lid", "left", "right"), "1L": ("floor",)}


def nusselt_numbers(published: Published) -> Iterator[Check | Chart]:
    case, ratios = microsink.load(published["case"]), published["side_ratio"]

    def by_solver(ratio: float, boundary: str) -> float:
        condition, walls = boundary.split(",")
        return microsink.duct_flow(ratio, HEATED_WALLS[walls]).nusselt(condition)

    def by_polynomial(ratio: float, boundary: str) -> float:
        return _nusselt(_solve(case.replace({"geometry.aspect_ratio": ratio}), boundary))

    for method, nusselt in (("duct_flow", by_solver), ("polynomial", by_polynomial)):
        series = []
        for boundary, values in published["nusselt"].items():
            computed = [nusselt(ratio, boundary) for ratio in ratios]
            for ratio, value, found in zip(ratios, values, computed, strict=True):
                what = f"{method}: {boundary}, sides {ratio:.3g}"
                yield near(what, value, found, published["tolerance"][method])
            series.append(Series(boundary, (ratios, computed), (ratios, values)))
        yield Chart("short side / long side", "Nusselt number", series, method)


def curves(published: Published) -> Iterator[Check | Chart]:
    case, trends = microsink.load(published["case"]), published["trends"]
    boundaries, (fewest, most) = published["boundaries"], published["channels"]
    counts = range(fewest, most + 1)
    cases = [
        [
            case.replace(
                square(size["side"])
                | geometry_of(size, "channel_height", "fin_width")
                | {"geometry.channels": count}
            )
            for count in counts
        ]
        for size in published["sizes"]
    ]
    results = [[[_solve(c, boundary) for c in row] for boundary in boundaries] for row in cases]

    def table(key: str) -> np.ndarray:  # [size, boundary, count]
        return np.array([[column(row, key) for row in of_size] for of_size in results])

    for key in ("outlet_temperature_rise", "pumping_power"):
        yield trend(
            f"all 16 curves: {words(key)}", trends[key], *table(key).reshape(-1, len(counts))
        )

    nusselt = {
        b: [_nusselt(r) for r in row] for b, row in zip(boundaries, results[-1], strict=True)
    }
    for boundary, expected in trends["nusselt"].items():
        ends = nusselt[boundary][0], nusselt[boundary][-1]
        yield trend(f"{boundary}: Nu from {fewest} to {most} channels", expected, ends)
    film = nusselt["H1,4"] / column((c.geometry for c in cases[-1]), "hydraulic_diameter")
    yield near(
        "H1,4: channels of the weakest film", published["weakest_film"], counts[film.argmin()], 0
    )

    resistance = table("thermal_resistance")
    coolest = " ".join(boundaries[index] for index in np.unique(resistance.argmin(axis=1)))
    yield claim("coolest wall condition, everywhere", published["coolest"], coolest)
    yield trend("smallest sink: resistance", trends["smallest_sink"], *resistance[0])
    four_walls = [boundary.endswith(",4") for boundary in boundaries]
    largest = resistance[-1, four_walls][:, [0, -1]]
    yield trend("largest, four walls: resistance, end to end", trends["largest_sink"], *largest)

    for size, of_size in zip(published["sizes"], resistance, strict=True):
        series = [Series(b, (counts, row)) for b, row in zip(boundaries, of_size, strict=True)]
        yield Chart("channels", RESISTANCE, series, f"{size['side'] * 1e3:g} mm square")


def _solve(case: Case, boundary: str) -> Solution:
    return microsink.solve(case.replace({"models.vocale.boundary": boundary}), "vocale")


def _nusselt(result: Solution) -> float:
    return float(profile(result, "nusselt")[-1])
