"""The 3D solver's speed and memory, beside tuned OpenFOAM in the same run.

    python benchmarks/speed.py [openfoam] [scaling] [features]

It needs Linux, and Debian's `openfoam` for the first part. Each solve runs in a new process, on
one core unless it says otherwise. The machine's speed drifts, so the two sides of a ratio are
timed by turns, and each time is a median: the best would favour the shorter job.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from openfoam import run_baseline

WANG_PEAK = 14.321  # K, extrapolated from three OpenFOAM grids
CORES = sorted(os.sched_getaffinity(0))
NAMED_WATER = {"coolant": {"name": "water", "inlet_temperature": 293}, "heat": {"power": 400}}

SOLVE = """
import json, resource, statistics, sys
import microsink
name, tables, options, repeats = json.loads(sys.argv[1])
case = microsink.load(microsink.load(name).to_dict() | tables)
microsink.solve(microsink.load("wang"), grid=2000)  # reads the compiled kernels
times = []
for _ in range(repeats):
    result = None
    result = microsink.solve(case, **options)
    times.append(result.seconds)
memory = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps(result.to_dict() | {"seconds": statistics.median(times), "memory": memory}))
"""


def solve(name="wang", tables=None, repeats=3, cores=1, **options) -> dict:
    os.sched_setaffinity(0, CORES[:cores])
    job = json.dumps([name, tables or {}, options, repeats])
    return json.loads(subprocess.check_output([sys.executable, "-c", SOLVE, job]))


def command_seconds(*arguments: str, **environment: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "microsink", *arguments]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - start


def by_turns(*jobs: Callable[[], dict]) -> list[dict]:
    """Each job's middle result of three."""
    rounds = [[job() for job in jobs] for _ in range(3)]
    return [sorted(runs, key=lambda run: run["seconds"])[1] for runs in zip(*rounds, strict=True)]


def on_one_grid(cells: int, name: str = "wang", cores: int = 1) -> Callable[[], dict]:
    return partial(solve, name, cores=cores, grid=cells, uncertainty=False)


def baseline(size: str) -> dict:
    run = run_baseline(size)
    return {"seconds": run.solve_seconds, "run": run}


def per_cell(result: dict) -> float:
    return result["seconds"] / result["cells"] * 1e6


def openfoam() -> None:
    for size, cells in (("52k", 52_000), ("175k", 175_000)):
        ours, studied, foam = by_turns(
            on_one_grid(cells), partial(solve, grid=cells), partial(baseline, size)
        )
        theirs = foam["run"]
        print(
            f"{ours['cells']:,} cells: {ours['seconds']:.3f} s against {theirs.solve_seconds:.2f} s"
            f" without meshing, {theirs.solve_seconds / ours['seconds']:.1f} times faster "
            f"({theirs.solve_seconds / studied['seconds']:.1f} with error bars); peak off by "
            f"{ours['peak_temperature_rise'] / WANG_PEAK - 1:+.3%} against "
            f"{theirs.peak_temperature_rise / WANG_PEAK - 1:+.3%}"
        )
        if size == "52k":
            run = "run", "wang", "--model", "3d", "--no-files"
            whole = median(command_seconds(*run) for _ in range(5))
            print(
                f"the whole process: {whole:.2f} s against {theirs.total_seconds:.2f} s, "
                f"{theirs.total_seconds / whole:.1f} times faster"
            )
            with tempfile.TemporaryDirectory() as empty:
                first = command_seconds(*run, NUMBA_CACHE_DIR=empty)
                print(f"compiling on the first run: {first - whole:.1f} s")
            with tempfile.TemporaryDirectory() as empty:
                everything = command_seconds("run", "wang", "--out", empty)
                print(f"with all models and files: {everything:.1f} s")


def scaling() -> None:
    small, large, large_paired, sink, sink_paired = by_turns(
        on_one_grid(50_000),
        *(on_one_grid(500_000, cores=cores) for cores in (1, 2)),
        *(on_one_grid(1_000_000, "yazawa", cores) for cores in (1, 2)),
    )
    print(
        f"time per cell: {per_cell(small):.2f} µs at {small['cells']:,} cells, "
        f"{per_cell(large):.2f} µs at {large['cells']:,}, a ratio of "
        f"{per_cell(large) / per_cell(small):.2f}; "
        f"peak memory {large['memory'] / large['cells']:.0f} bytes a cell"
    )
    print(
        f"45 channels, {sink['cells']:,} cells: {per_cell(sink):.2f} µs a cell, "
        f"{sink['memory'] / 1e9:.2f} GB"
    )
    for name, alone, paired in (("wang", large, large_paired), ("yazawa", sink, sink_paired)):
        print(f"{name} on two cores: {alone['seconds'] / paired['seconds']:.2f} times as fast")


def features() -> None:
    constant, local = by_turns(solve, partial(solve, tables=NAMED_WATER))
    print(
        f"the default solve: {constant['seconds']:.3f} s on {constant['cells']:,} cells; local "
        f"properties take {per_cell(local) / per_cell(constant):.2f} times as long"
    )
    for name in ("hot-spot", "step-response"):
        result = solve(name, repeats=1)
        print(f"{name}: {result['seconds']:.1f} s on {result['cells']:,} cells")


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for part in sys.argv[1:] or ("openfoam", "scaling", "features"):
        {"openfoam": openfoam, "scaling": scaling, "features": features}[part]()
