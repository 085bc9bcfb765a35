"""`section` against the default 3D solve on seeded random designs: its error, and its speed.

python benchmarks/section.py [DESIGNS [HOT_SPOT_DESIGNS]]

Ends with status 1 if a target is missed.
"""

import sys
import time

import numpy as np
from designs import designs, hot_spot_designs
from threadpoolctl import threadpool_limits

import microsink

SEED = 2026  # not one that the model was developed on
PEAK_TARGETS = (0.01, 0.02, 0.06)  # median, nine in ten, worst
DROP_TARGET, HOT_SPOT_TARGET, SPEED_TARGET = 0.04, 0.05, 20


def timed(case: microsink.Case, model: str) -> tuple[microsink.Solution, float]:
    start = time.process_time()
    return microsink.solve(case, model), time.process_time() - start


def compared(found: list[dict]) -> np.ndarray:
    """For each design that `section` takes: two errors, and the CPU seconds of each model."""
    rows = []
    for case in map(microsink.load, found):
        try:
            fast, fast_seconds = timed(case, "section")
        except microsink.NotApplicableError:
            continue
        field, field_seconds = timed(case, "3d")
        peak = fast.peak_temperature_rise / field.peak_temperature_rise - 1
        drop = fast.pressure_drop / field.pressure_drop - 1
        rows.append((abs(peak), abs(drop), fast_seconds, field_seconds))
    return np.array(rows).T


def spread(what: str, errors: np.ndarray) -> np.ndarray:
    levels = np.quantile(errors, [0.5, 0.9, 1])
    print("  {}: median {:.2%}, nine in ten {:.2%}, worst {:.2%}".format(what, *levels))
    return levels


def speed(fast: np.ndarray, field: np.ndarray) -> float:
    ratio = float(np.median(field / fast))
    print(
        f"  median CPU time: section {1e3 * np.median(fast):.1f} ms, 3d {np.median(field):.2f} s; "
        f"median ratio {ratio:.0f}"
    )
    return ratio


def main(count: int = 200, hot_spots: int = 40) -> bool:
    compared(designs(1, SEED) + hot_spot_designs(1, SEED))  # imports and compiled kernels
    peak, drop, *seconds = compared(designs(count, SEED))
    print(f"Uniform load, {count} designs")
    met = [
        all(spread("peak rise", peak) <= PEAK_TARGETS),
        spread("pressure drop", drop)[-1] <= DROP_TARGET,
        speed(*seconds) >= SPEED_TARGET,
    ]
    if hot_spots:
        peak, _, *seconds = compared(hot_spot_designs(hot_spots, SEED))
        print(f"Hot spots, {hot_spots} designs, of which {hot_spots - len(peak)} declined")
        met.append(spread("peak rise", peak)[-1] <= HOT_SPOT_TARGET)
        speed(*seconds)
    print("All targets are met." if all(met) else "A target is MISSED.")
    return all(met)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(not main(*map(int, sys.argv[1:])))
