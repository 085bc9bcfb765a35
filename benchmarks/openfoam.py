"""The speed baseline: tuned OpenFOAM v1912 on the `wang` half cell, on one core.

    python benchmarks/openfoam.py [52k | 175k]

Each solver stops at the first iteration within 0.1% of its own converged peak temperature. Those
counts were chosen with hindsight, so the timing favours OpenFOAM.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import microsink
from microsink.openfoam.writer import Controls, write_case

BASELINES = {
    "52k": ("medium", Controls(flow_iterations=45, energy_iterations=205, relaxation=0.97)),
    "175k": ("fine", Controls(flow_iterations=65, energy_iterations=304, relaxation=0.97)),
}


@dataclass(frozen=True)
class Baseline:
    cells: int
    seconds: dict[str, float]  # wall clock: mesh, flow, energy
    cpu_seconds: float
    peak_temperature_rise: float
    pressure_drop: float

    @property
    def solve_seconds(self) -> float:
        """Without meshing."""
        return self.seconds["flow"] + self.seconds["energy"]

    @property
    def total_seconds(self) -> float:
        return sum(self.seconds.values())


def run_baseline(size: str = "52k") -> Baseline:
    """Write, run and time the baseline of 51,840 ("52k") or 174,960 ("175k") cells."""
    with tempfile.TemporaryDirectory() as folder:
        export = write_case(microsink.load("wang"), Path(folder), *BASELINES[size])
        allrun = ["sh", str(Path(folder, "Allrun"))]
        seconds, cpu_before = {}, _children_cpu_seconds()
        for stage in ("mesh", "flow", "energy"):
            start = time.perf_counter()
            subprocess.run([*allrun, stage], check=True)
            seconds[stage] = time.perf_counter() - start
        cpu_seconds = _children_cpu_seconds() - cpu_before
        # The report prints its figures, and then objects that the run was cut short.
        report = subprocess.run([*allrun, "report"], capture_output=True, encoding="utf-8")
    figures = {name: float(value) for name, value, _ in map(str.split, report.stdout.splitlines())}
    return Baseline(
        export.cells,
        seconds,
        cpu_seconds,
        figures["peak_temperature_rise"],
        figures["pressure_drop"],
    )


def _children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


if __name__ == "__main__":
    print(json.dumps(asdict(run_baseline(*sys.argv[1:])), indent=1))
