"""The sink's response in time to a step of its load, or to a power trace."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from cases.arrays import Floats
from cases.case import Transient
from cases.field import Snapshot, with_crests
from fvsolver.grid import INTERIOR, X, Z
from fvsolver.sink.channel_measures import measure_wall
from fvsolver.sink.conjugate import Conjugate
from fvsolver.sink.heated_face import face_rise
from fvsolver.transient import March

TRACE_MAPS = 10  # of a trace without chosen times
MAX_MAPS = 50


class Response(NamedTuple):
    history: dict[str, Any]  # the result's `transient` entry
    snapshots: tuple[Snapshot, ...]
    wall_rise: float  # the highest at any of its times


def respond(sink: Conjugate, transient: Transient, progress: Callable[[str], None]) -> Response:
    times = _report_times(sink, transient)
    mapped = _evenly(transient.times, MAX_MAPS) or _evenly(times, TRACE_MAPS)
    march = March(sink.energy, heat_capacity(sink), transient.tolerance)
    grid, inlet = sink.mesh.grid, sink.case.coolant.inlet_temperature
    peaks, snapshots, hottest = {0.0: 0.0}, [], 0.0

    def record(load: Floats) -> Floats:
        face = face_rise(sink, march.rise, load * (march.time > 0))
        peaks[march.time] = float(with_crests(grid.faces[X], face).max())
        return face

    for time, load in zip(times, _loads(sink, transient, times), strict=True):
        progress(f"3d: in time, {march.time:.3g} of {times[-1]:.3g} s")
        march.advance(time, load, partial(record, load))
        face = record(load)
        wall = measure_wall(grid, sink.mesh.coolant, sink.energy.conductivity, march.rise)
        hottest = max(hottest, wall.hottest)
        if any(np.isclose(time, mapped, rtol=1e-9, atol=0)):
            cells = (inlet + march.rise[INTERIOR].T).astype(np.float32)
            snapshots.append(Snapshot(time, cells, inlet + face))
    history = {
        "time": times,
        "peak_temperature_rise": [peaks[time] for time in times],
        "curve": {"time": list(peaks), "peak_temperature_rise": list(peaks.values())},
        "steps": march.steps,
    }
    return Response(history, tuple(snapshots), hottest)


def heat_capacity(sink: Conjugate) -> Floats:
    """Of each cell, in J/K."""
    solid, coolant = sink.case.solid, sink.stream.properties
    assert solid.density and solid.specific_heat  # checked when the case was read
    per_volume = coolant.density * coolant.specific_heat, solid.density * solid.specific_heat
    return np.where(sink.mesh.coolant, *per_volume) * sink.mesh.grid.volumes


def _report_times(sink: Conjugate, transient: Transient) -> list[float]:
    """The chosen times, and the end of each interval of a trace."""
    if not transient.interval:
        return list(transient.times)
    rows = len(sink.case.heat.sources[0].trace)
    ends = transient.interval * np.arange(1, rows + 1)
    between = [t for t in transient.times if not np.isclose(t, ends, rtol=1e-9, atol=0).any()]
    return sorted([*ends.tolist(), *between])


def _loads(sink: Conjugate, transient: Transient, times: list[float]) -> Iterator[Floats]:
    """The watts into each cell on the way to each time."""
    if not transient.interval:
        yield from [sink.energy.source] * len(times)
        return
    grid, sources = sink.mesh.grid, sink.case.heat.sources
    x, z = grid.faces[X], grid.faces[Z]
    shares = vstack([csr_array(source.shares(x, z).T.reshape(1, -1)) for source in sources])
    trace = np.array([source.trace for source in sources]).T
    for time in times:
        row = np.clip(np.ceil(time / transient.interval - 1e-6) - 1, 0, len(trace) - 1)
        load = np.zeros(grid.shape)
        load[1:-1, 1, 1:-1] = (trace[int(row)] @ shares).reshape(len(z) - 1, len(x) - 1)
        yield load


def _evenly(times: tuple[float, ...] | list[float], most: int) -> list[float]:
    """At most so many, ending with the last."""
    return list(times[:: -max(1, -(-len(times) // most))])
