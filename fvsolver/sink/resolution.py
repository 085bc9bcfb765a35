"""How many cells each stretch gets, and whether the machine can hold them."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from cases.errors import CaseError
from fvsolver.sink.spacing import Spacing

LEVELS = (2, 3, 4)  # cells along each side of a block, on the three grids of a study
SCALES = {"coarse": 2 / 3, "medium": 1.0, "fine": 1.5}  # blocks used for each block asked
LEAST_SCALES = {"coarse": 0.5, "medium": 0.6, "fine": 0.9}
WHOLE_SINK_CELLS = 300_000  # on the medium grid, as far as the channels leave a choice
MAX_CELLS = 100_000_000
BYTES_PER_CELL = 1100

Blocks = Mapping[str, int]


def cell_count(blocks: Blocks, half_pitches: int) -> int:
    """On the finest grid."""
    upward = blocks["base"] + blocks["height"] + blocks.get("cover", 0)
    across = half_pitches * (blocks["fin"] + blocks["channel"])
    return blocks["length"] * upward * across * LEVELS[-1] ** 3


def choose_blocks(spacings: Mapping[str, Spacing], half_pitches: int, grid: str | int) -> Blocks:
    def scaled(scale: float) -> dict[str, int]:
        blocks = {name: max(1, round(scale * part.blocks)) for name, part in spacings.items()}
        return blocks | {name: max(2, blocks[name]) for name in ("length", "height")}

    def nearest(target: float) -> dict[str, int]:
        scales = (0.05 * 1.02**step for step in range(320))
        return min(map(scaled, scales), key=lambda b: abs(cell_count(b, half_pitches) - target))

    if (name := str(grid).strip().lower()) in SCALES:
        blocks, budget = scaled(SCALES[name]), WHOLE_SINK_CELLS * SCALES[name] ** 3
        if cell_count(blocks, half_pitches) > budget:
            # With many channels, save cells, but never so far that the answer means little.
            least = scaled(LEAST_SCALES[name])
            blocks = max(nearest(budget), least, key=lambda b: cell_count(b, half_pitches))
            blocks["channel"] = max(2, blocks["channel"])
    else:
        target = _cell_target(name)
        _check_memory(target)
        blocks = nearest(target)
        stretched = blocks["length"] * target / cell_count(blocks, half_pitches)
        blocks["length"] = max(2, round(stretched))
    _check_memory(cell_count(blocks, half_pitches))
    return blocks


def check_grid(grid: str | int) -> None:
    """Refuse, before a long job, a grid that no design could be solved on."""
    if (name := str(grid).strip().lower()) not in SCALES:
        _check_memory(_cell_target(name))


def _cell_target(typed: str) -> int:
    with suppress(ValueError, OverflowError):
        if (cells := round(float(typed))) >= 100:
            return cells
    raise CaseError(f"grid: {typed!r} must be {', '.join(SCALES)} or a cell count of 100 or more")


def _check_memory(cells: int) -> None:
    if cells < 200_000:
        return
    needed, free = cells * BYTES_PER_CELL, _free_memory()
    if needed > free or cells > MAX_CELLS:
        limit = min(MAX_CELLS, int(free / BYTES_PER_CELL))
        raise CaseError(
            f"grid: {cells:,} cells would need about {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are free; the limit here is {limit:,} cells. "
            "Choose a coarser grid, or fewer channels"
        )


def _free_memory() -> float:
    """The least of what the machine, a container and a limit on this process leave."""
    import psutil

    process = psutil.Process()
    usage = process.memory_info()
    limits = [psutil.virtual_memory().available]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()) - usage.rss)
    if hasattr(psutil, "RLIMIT_AS") and (cap := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(cap - usage.vms)
    return max(min(limits), 0)
