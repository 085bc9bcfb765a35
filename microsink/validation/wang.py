"""Wang's 3D solutions, and his optimum over pumping power."""

from collections.abc import Iterator

import microsink
from cases.published import Published
from microsink.validation.checks import Check, between, near, results_near, trend, words
from microsink.validation.designs import PUMPING_POWER, RESISTANCE, column, geometry_of, solve_3d
from viz.validation_plots import Chart, Series


def solutions(published: Published) -> Iterator[Check | Chart]:
    case, tolerance = microsink.load(published["case"]), published["tolerance"]
    figure, stack = published["channels"], published["stack"]
    counts, printed = figure["channels"], figure["thermal_resistance"]
    shape = geometry_of(figure, "aspect_ratio", "width_ratio", "cover_thickness")
    sinks = (case.replace(shape | {"geometry.channels": count}) for count in counts)
    computed = column(map(solve_3d, sinks), "thermal_resistance")
    for count, value, found in zip(counts, printed, computed, strict=True):
        yield near(f"4.2, {count} channels: resistance", value, found, tolerance, "K/W")
    series = Series("", (counts, computed), (counts, printed), joined=False)
    yield Chart("channels", RESISTANCE, [series], "Fig. 3a")

    for row in stack["rows"]:
        changes = geometry_of(row, "channels", "aspect_ratio", "width_ratio")
        result = solve_3d(case.replace(changes | geometry_of(stack, "total_height")))
        label = f"4.3, {row['channels']} channels"
        yield from results_near(label, row, result, {"peak_temperature_rise": tolerance})


def optima(published: Published) -> Iterator[Check | Chart]:
    case, powers = microsink.load(published["case"]), published["pumping_power"]
    found = [microsink.optimize(case.replace({"flow.pumping_power": p}), jobs=1) for p in powers]
    printed = published["thermal_resistance"]
    computed = column((optimum["3d"] for optimum in found), "thermal_resistance")
    for power, value, least in zip(powers, printed, computed, strict=True):
        yield near(f"{power:g} W: least resistance", value, least, published["tolerance"], "K/W")
    series = Series("", (powers, computed), (powers, printed))
    yield Chart(PUMPING_POWER, RESISTANCE, [series], "Fig. 11", log="x")

    geometries, power = [optimum.case.geometry for optimum in found], published["design_power"]
    for key, direction in published["trends"].items():
        course, theirs = column(geometries, key), published["design"][key]
        ours = course[powers.index(power)]
        if bounds := published["ranges"].get(key):
            yield between(f"{power:g} W: {words(key)}", bounds, ours, theirs)
        else:
            yield near(f"{power:g} W: {words(key)}", theirs, ours, None)
        yield trend(f"{words(key)} with power", direction, course)
        series = Series("", (powers, course), ([power], [theirs]))
        yield Chart(PUMPING_POWER, words(key), [series], "Fig. 10", log="x")
