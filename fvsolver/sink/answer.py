"""From a solved sink to the result that the user gets."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cases.arrays import Floats
from cases.cautions import Caution
from cases.field import COOLANT, SOLID, Field, Snapshot, with_crests
from cases.result import Result, make_result
from cases.stream import header_drop
from fvsolver.flow import PRESSURE
from fvsolver.grid import INTERIOR, X, Y
from fvsolver.sink.channel_measures import (
    bulk_rise,
    entrance_lengths,
    film_coefficient,
    measure_wall,
)
from fvsolver.sink.conjugate import Conjugate
from fvsolver.sink.heated_face import face_rise, source_temperatures
from fvsolver.sink.response import Response

MAX_BAR = 0.05


def headline(sink: Conjugate) -> dict[str, float]:
    """The figures that carry an error bar."""
    face = face_rise(sink, sink.energy.rise, sink.energy.source)
    areas = sink.mesh.grid.areas[Y][1:-1, 0, 1:-1].T
    return {
        "peak_temperature_rise": float(with_crests(sink.mesh.grid.faces[X], face).max()),
        "mean_temperature_rise": float(np.average(face, weights=areas)),
        "pressure_drop": sink.channel_drop + header_drop(sink.case, sink.stream),
    }


def answer(sink: Conjugate, response: Response | None = None, **extras: Any) -> Result:
    case, grid, energy, stream = sink.case, sink.mesh.grid, sink.energy, sink.stream
    figures, field = headline(sink), _field(sink, response.snapshots if response else ())
    wall = measure_wall(grid, sink.mesh.coolant, energy.conductivity, energy.rise)
    bulk = bulk_rise(sink)
    film = film_coefficient(wall, bulk)
    hydrodynamic, thermal = entrance_lengths(sink, film)
    face = field.face_temperature
    return make_result(
        case,
        stream,
        channel_drop=sink.channel_drop,
        peak_rise=figures["peak_temperature_rise"],
        mean_rise=figures["mean_temperature_rise"],
        wall_rise=max(wall.hottest, response.wall_rise if response else 0.0),
        profiles={
            "x": grid.centres[X][1:-1],
            "base_temperature": (
                np.average(face, 1, np.diff(field.z)) if case.heat.uniform else face.max(axis=1)
            ),
            "coolant_temperature": case.coolant.inlet_temperature + bulk,
            "nusselt": film * case.geometry.hydraulic_diameter / _bulk_conductivity(sink, bulk),
            "pressure": sink.flow.mean_pressure() * sink.drop_factor / stream.properties.density,
        },
        hydrodynamic_entrance_length=hydrodynamic,
        thermal_entrance_length=thermal,
        warnings=[*_undeveloped(sink, hydrodynamic, thermal), *_unresolved(figures, extras)],
        sources=source_temperatures(field, case.heat.sources) or None,
        transient=response.history if response else None,
        energy_imbalance=energy.imbalance(),
        mass_imbalance=sink.flow.mass_imbalance(),
        cells=grid.cells,
        iterations={"flow": len(sink.simple.errors), "energy": len(energy.errors)},
        field=field,
        **extras,
    )


def _bulk_conductivity(sink: Conjugate, bulk: Floats) -> Floats | float:
    coolant = sink.case.coolant
    if coolant.properties != "local":
        return sink.stream.properties.conductivity
    table = coolant.table
    return np.interp(coolant.inlet_temperature + bulk, table.temperature, table.conductivity)


def _undeveloped(
    sink: Conjugate, hydrodynamic: float | None, thermal: float | None
) -> Iterator[Caution]:
    heat, end = sink.case.heat, f"the channel ends after {sink.case.geometry.length * 1e3:.4g} mm"
    if hydrodynamic is None:
        yield Caution(
            code="hydrodynamically-developing",
            message=f"{end}, before the centreline speed is within 1% of its developed value",
        )
    if thermal is None and heat.uniform and heat.power > 0:
        yield Caution(
            code="thermally-developing",
            message=f"{end}, before the Nusselt number is within 5% of its developed value",
        )


def _unresolved(figures: Mapping[str, float], extras: Mapping[str, Any]) -> Iterator[Caution]:
    peak = figures["peak_temperature_rise"]
    bar = extras.get("uncertainty", {}).get("peak_temperature_rise", 0.0)
    if bar > MAX_BAR * peak:
        yield Caution(
            code="coarse-grid",
            message=f"the error bar is {bar / peak:.0%} of the peak rise (limit {MAX_BAR:.0%}); "
            "use a finer grid",
        )


def _field(sink: Conjugate, snapshots: tuple[Snapshot, ...]) -> Field:
    case, mesh, state = sink.case, sink.mesh, sink.flow.state
    density, inlet = sink.stream.properties.density, case.coolant.inlet_temperature
    on_faces = mesh.spread_vector(list(state[:PRESSURE]), sink.shares / density)
    velocity = [(part + np.roll(part, 1, 2 - axis)) / 2 for axis, part in enumerate(on_faces)]
    pressure = mesh.spread(state[PRESSURE], np.full_like(sink.shares, sink.drop_factor / density))
    material = np.broadcast_to(np.where(mesh.coolant, COOLANT, SOLID), mesh.grid.shape)
    return Field(
        *mesh.grid.faces,
        material=material[INTERIOR].T.astype(np.uint8),
        temperature=inlet + sink.energy.rise[INTERIOR].T,
        velocity=np.stack([part[INTERIOR].T for part in velocity], axis=-1),
        pressure=pressure[INTERIOR].T,
        face_temperature=inlet + face_rise(sink, sink.energy.rise, sink.energy.source),
        extent="cell" if case.heat.uniform else "sink",
        half=case.heat.uniform or mesh.half_pitches == round(case.geometry.channels),
        snapshots=snapshots,
    )
