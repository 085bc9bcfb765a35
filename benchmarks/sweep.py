"""A sweep's gain from a second worker, and its cost and memory as it grows.

    python benchmarks/sweep.py [workers | size]

Each figure is that of a whole `microsink sweep` process, with its table and pictures written.
"""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL
from typing import NamedTuple

import psutil


class Run(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the command's own process
    table: bytes


def sweep(model, jobs, counts):
    """A grid of so many channel heights by so many width ratios."""
    ranges = "geometry.channel_height=300um:700um", "geometry.width_ratio=0.4:0.8"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "microsink", "sweep", "wang", "--out", folder]
        command += [f"--model={model}", f"--jobs={jobs}"]
        command += [f"--vary={span}:{count}" for span, count in zip(ranges, counts, strict=True)]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=DEVNULL, env=os.environ | {"MICROSINK_THREADS": "1"})
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        assert process.returncode == 0
        return Run(seconds, peak / 1e6, Path(folder, "sweep.csv").read_bytes())


def workers():
    sweep("3d", 1, (1, 1))  # the kernels are compiled and cached
    runs = {jobs: sweep("3d", jobs, (20, 10)) for jobs in (1, 2)}
    for jobs, run in runs.items():
        print(f"200 designs in 3D on {jobs} worker(s): {run.seconds:.1f} s")
    print(f"gain: {runs[1].seconds / runs[2].seconds:.2f} (target: 1.7)")
    print(f"identical tables: {runs[1].table == runs[2].table}", flush=True)


def size():
    fixed = sweep("rezania", 2, (20, 15)).seconds  # nearly all imports and pictures
    print(f"300 designs with rezania on 2 workers: {fixed:.1f} s")
    for counts in (100, 100), (400, 250):
        run, designs = sweep("rezania", 2, counts), counts[0] * counts[1]
        each = (run.seconds - fixed) / (designs - 300)
        print(
            f"{designs:,} designs: {run.seconds:.1f} s, {1e6 * each:.0f} us for each further one, "
            f"{run.megabytes:.0f} MB at most"
        )


if __name__ == "__main__":
    for study in (workers, size):
        if study.__name__ in sys.argv[1:] or not sys.argv[1:]:
            study()
