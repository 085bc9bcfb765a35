"""The 3D model against measurements."""

from collections.abc import Iterator

import numpy as np

import microsink
from cases.published import Published
from microsink.validation.checks import Check, between, claim, near, results_near
from microsink.validation.designs import RESISTANCE, column, geometry_of, profile, solve_3d
from viz.validation_plots import Chart, Series

ZERO_CELSIUS = 273.15


def qu_mudawar(published: Published) -> Iterator[Check | Chart]:
    case, tolerance = microsink.load(published["case"]), published["tolerance"]
    inlet, places = case.coolant.inlet_temperature, np.array(published["thermocouples"])
    readings, pressures = [], []
    for power in dict.fromkeys(row["power"] for row in published["rows"]):
        rows = [row for row in published["rows"] if row["power"] == power]
        results, series = [], []
        for row in rows:
            result = solve_3d(case.replace({"heat.power": power, "flow.reynolds": row["reynolds"]}))
            label = f"{power} W, Re {row['reynolds']}"
            x, base = profile(result, "x"), profile(result, "base_temperature")
            for place, reading in zip(places, row["readings"], strict=True):
                rises = reading + ZERO_CELSIUS - inlet, float(np.interp(place, x, base)) - inlet
                what = f"{label}: rise at {place * 1e3:.0f} mm"
                readings.append(near(what, *rises, tolerance["reading"], "K"))
                yield readings[-1]
            yield from results_near(
                label, row, result, {"pressure_drop": tolerance["pressure_drop"]}
            )
            if row.get("boils"):
                warned = any(warning["code"] == "boiling" for warning in result.warnings)
                yield claim(f"{label}: boiling", "warns", "warns" if warned else "silent")
            results.append(result)
            curve, measured = (x * 1e3, base - ZERO_CELSIUS), (places * 1e3, row["readings"])
            series.append(Series(f"Re {row['reynolds']}", curve, measured))
        yield Chart("distance from the inlet (mm)", "base temperature (°C)", series, f"{power} W")
        reynolds = [row["reynolds"] for row in rows]
        drops = column(results, "pressure_drop") / 1e3, [row["pressure_drop"] / 1e3 for row in rows]
        pressures.append(Series(f"{power} W", (reynolds, drops[0]), (reynolds, drops[1])))
    yield Chart("Reynolds number", "pressure drop (kPa)", pressures)
    mean, limit = float(np.abs(column(readings, "deviation")).mean()), tolerance["mean_of_readings"]
    yield Check(f"mean of the {len(readings)} readings", None, None, mean <= limit, "", mean, limit)


def kawano(published: Published) -> Iterator[Check]:
    case = microsink.load(published["case"])
    flux = case.heat.power / case.geometry.base_area / 1e4  # W/cm^2
    resistance = solve_3d(case).peak_temperature_rise / flux
    measured = published["outlet_resistance"]
    yield between("outlet resistance", published["error_bar"], resistance, measured, "K cm^2/W")


def tuckerman_pease(published: Published) -> Iterator[Check | Chart]:
    case, rows, results = microsink.load(published["case"]), published["rows"], []
    labels = [f"sample {number}" for number in range(1, len(rows) + 1)]
    for label, row in zip(labels, rows, strict=True):
        changes = geometry_of(row, "channel_width", "fin_width", "channel_height")
        results.append(
            solve_3d(case.replace(changes | {"flow.pressure_drop": row["pressure_drop"]}))
        )
        tolerance = {"thermal_resistance": published["tolerance"]}
        yield from results_near(label, row, results[-1], tolerance)
    measured = labels, [row["thermal_resistance"] for row in rows]
    computed = labels, column(results, "thermal_resistance")
    yield Chart("", RESISTANCE, [Series("", computed, measured, joined=False)])
