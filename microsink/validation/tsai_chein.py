"""Tsai and Chein's Table 2, and their curves over width ratio and aspect ratio."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

import microsink
from cases.arrays import Floats
from cases.published import Published
from microsink import Case, Solution
from microsink.validation.checks import Check, between, dispute, results_near, trend
from microsink.validation.designs import RESISTANCE, column, geometry_of, solve_3d
from viz.validation_plots import Chart, Series

ROW_KEYS = ("channels", "width_ratio", "channel_height")


def table_and_curves(published: Published) -> Iterator[Check | Chart]:
    case = microsink.load(published["case"])
    table, results = published["table"], []
    for row in table["rows"]:
        results.append(_their_model(case.replace(geometry_of(row, *ROW_KEYS))))
        yield from results_near(row_label(row), row, results[-1], table["tolerance"])
    yield from table_charts(table["rows"], results)
    yield from _over_width_ratio(case, published["width_ratio"])
    yield from _over_aspect_ratio(case, published["aspect_ratio"])


def row_label(row: Published) -> str:
    return f"{row['channels']} × {row['channel_height'] * 1e6:.0f} µm"


def table_charts(rows: Sequence[Published], results: Sequence[Solution]) -> Iterator[Chart]:
    labels = [row_label(row).replace(" × ", "\n") for row in rows]
    for key, label, unit in (
        ("thermal_resistance", RESISTANCE, 1),
        ("pressure_drop", "pressure drop (kPa)", 1e3),
    ):
        computed = column(results, key) / unit
        printed = [row[key] / unit for row in rows]
        series = Series(key, (labels, computed), (labels, printed), joined=False)
        yield Chart("channels and their height", label, [series], "Table 2")


def _over_width_ratio(case: Case, figure: Published) -> Iterator[Check | Chart]:
    ratios, series = np.linspace(0.3, 0.95, 66), []
    for channels in figure["channels"]:
        changes = geometry_of(figure, "channel_height") | {"geometry.channels": channels}
        sink = case.replace(changes)
        curve = _resistances(sink, "width_ratio", ratios)
        best = ratios[np.argmin(curve)].round(2)
        check = between(f"Fig. 8, {channels} channels: best width ratio", figure["best"], best)
        if not check.passed and (reason := figure["disputed"].get(str(channels))):
            low, high = figure["best"]
            ours, *theirs = _resistances(
                sink, "width_ratio", [best, *np.linspace(low, high, 3)], solve_3d
            )
            yield from dispute(check, reason, ours, min(theirs))
        else:
            yield check
        series.append(Series(f"{channels} channels", (ratios, curve)))
    yield Chart("width ratio", RESISTANCE, series, "Fig. 8", x_band=figure["best"])


def _over_aspect_ratio(case: Case, figure: Published) -> Iterator[Check | Chart]:
    low, high = figure["range"]
    ratios = np.linspace(low, high, 19)
    case = case.replace(geometry_of(figure, "channels", "width_ratio"))
    curve = _resistances(case, "aspect_ratio", ratios)
    yield trend("Fig. 9: resistance with aspect ratio", "falls", curve)
    yield Chart("aspect ratio", RESISTANCE, [Series("", (ratios, curve))], "Fig. 9")


def _their_model(case: Case) -> Solution:
    """Their figures are of the wall's temperature: the paper gives no base for them."""
    return microsink.solve(case.replace({"geometry.base_thickness": "1 nm"}), "tsai-chein")


def _resistances(
    case: Case, key: str, values: Iterable[float], solve: Callable[[Case], Solution] = _their_model
) -> Floats:
    cases = (case.replace({f"geometry.{key}": float(value)}) for value in values)
    return column(map(solve, cases), "thermal_resistance")
