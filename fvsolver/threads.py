"""Large loops over lines, split among threads.

How a loop is split depends on its size alone, so the result does not depend on the machine.
Python's threads serve, because the kernels release the GIL; numba's own do not survive a fork.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

CELLS_PER_PART = 40_000  # with fewer, waking a thread costs as much as it saves
MOST_PARTS = 8

Span = tuple[int, int]


def split(lines: int, cells: int) -> list[Span]:
    """Nearly equal ranges of lines. Their count is a power of two, to load the cores evenly."""
    parts = min(1 << max(cells // CELLS_PER_PART, 1).bit_length() - 1, MOST_PARTS)
    return [(0, lines)] if parts == 1 else list(pairwise(np.arange(parts + 1) * lines // parts))


def run_spans(kernel: Callable[..., None], spans: Sequence[Span], *arguments: Any) -> None:
    """Call `kernel(start, stop, *arguments)` for each span. They must not depend on each other."""
    threads = 1 if len(spans) == 1 else min(_thread_count(), len(spans))

    def run_share(share: int) -> None:
        for start, stop in spans[share::threads]:
            kernel(start, stop, *arguments)

    others = [_pool(os.getpid()).submit(run_share, share) for share in range(1, threads)]
    run_share(0)
    for other in others:
        other.result()


def _thread_count() -> int:
    asked = os.environ.get("MICROSINK_THREADS", "").strip()
    if asked.isdecimal():
        return max(int(asked), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, as a forked child inherits no threads."""
    return ThreadPoolExecutor(MOST_PARTS - 1, thread_name_prefix=f"microsink-{process}")
