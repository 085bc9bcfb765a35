"""What is measured along the channel: bulk and wall temperature, Nusselt number, entrances."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import spsolve

from cases.arrays import Floats, Mask
from fvsolver.grid import Grid, X, Y, Z, along
from fvsolver.sink.conjugate import Conjugate
from fvsolver.transport import HIGH, LOW, ControlVolumes, Side, conductances

DEVELOPED_SPEED = 0.99  # of the centreline's developed value
DEVELOPED_NUSSELT = 1.05


class Wall(NamedTuple):
    """The wetted solid, in each plane of cells along x."""

    mean_rise: Floats
    heat_flux: Floats
    hottest: float


def measure_wall(grid: Grid, coolant: Mask, conductivity: Floats, rise: Floats) -> Wall:
    solid = np.pad(~coolant[1:-1, 1:-1, 0], 1)
    lengths, rises, fluxes = [], [], []
    for axis, tangent, steps in ((Y, Z, ((0, 1), (0, -1))), (Z, Y, ((1, 0), (-1, 0)))):
        width, length = (
            np.broadcast_to(along(grid.widths[a], a), coolant.shape) for a in (axis, tangent)
        )
        for step in steps:
            wet = np.nonzero(coolant[..., 0] & np.roll(solid, step, (0, 1)))
            dry = wet[0] - step[0], wet[1] - step[1]
            film, layer = (width[side] / 2 / conductivity[side] for side in (wet, dry))
            flux = (rise[dry] - rise[wet]) / (film + layer)
            lengths.append(length[wet][:, 0])
            rises.append(rise[wet] + flux * film)
            fluxes.append(flux)
    weights, wall = np.concatenate(lengths), np.concatenate(rises)[:, 1:-1]
    heat_flux = np.average(np.concatenate(fluxes)[:, 1:-1], 0, weights)
    return Wall(np.average(wall, 0, weights), heat_flux, float(wall.max()))


def bulk_rise(sink: Conjugate) -> Floats:
    """The temperature that the coolant of each plane would have if it were mixed."""
    energy, coolant = sink.energy, sink.case.coolant
    flux = energy.flux[X][..., :-2] + energy.flux[X][..., 1:-1]
    mixed = np.sum(flux * energy.enthalpy(energy.rise)[..., 1:-1], (0, 1)) / np.sum(flux, (0, 1))
    if coolant.properties != "local":
        return mixed
    return coolant.rise_after(mixed * sink.stream.properties.specific_heat)


def film_coefficient(wall: Wall, bulk: Floats) -> Floats:
    """NaN where wall and coolant are too nearly alike for it to exist."""
    excess = wall.mean_rise - bulk
    exists = np.abs(excess) > 1e-3 * np.abs(excess).max()
    return np.divide(wall.heat_flux, excess, out=np.full_like(excess, np.nan), where=exists)


def entrance_lengths(sink: Conjugate, film: Floats) -> tuple[float | None, float | None]:
    """Hydrodynamic and thermal, or None where the channel ends first.

    The developed values come from this mesh's own cross-section, with the local properties, so that
    neither the discretisation nor the heating is mistaken for development.
    """
    grid, velocity = sink.flow.grid, sink.flow.state[X]
    x = grid.centres[X]
    count = 7 if sink.case.coolant.properties == "local" else 1
    planes = np.unique(np.linspace(1, len(x) - 2, count).astype(int))
    profiles = [_developed_velocity(sink, plane) for plane in planes]

    centre = -2, grid.shape[1] // 2
    developed = np.interp(grid.faces[X], x[planes], [profile[centre][1] for profile in profiles])
    speed = velocity[centre][:-1] / velocity[centre][0]
    hydrodynamic = _first_within(grid.faces[X], 1 - speed / developed, 1 - DEVELOPED_SPEED)
    if not sink.case.heat.uniform or sink.case.heat.power == 0:
        return hydrodynamic, None
    films = [_developed_film(sink, *pair) for pair in zip(planes, profiles, strict=True)]
    excess = film / np.interp(x[1:-1], x[planes], films) - 1
    return hydrodynamic, _first_within(x[1:-1], excess, DEVELOPED_NUSSELT - 1)


def _first_within(x: Floats, shortfall: Floats, limit: float) -> float | None:
    """Where a shortfall that decays about exponentially first reaches the limit."""
    if not (within := np.flatnonzero(shortfall <= limit)).size:
        return None
    after = int(within[0])
    if after == 0 or np.isnan(shortfall[after - 1]):
        return float(x[after])
    high, low = shortfall[after - 1], max(shortfall[after], limit / 10)
    return float(
        x[after - 1] + (x[after] - x[after - 1]) * np.log(high / limit) / np.log(high / low)
    )


def _developed_velocity(sink: Conjugate, plane: int) -> Floats:
    """Over its mean, on a slice of the half channel."""
    grid = _slice_of(sink.flow.grid)
    fluidity = np.pad(1 / sink.flow.viscosity[1:-1, 1:-1, plane, None], 1)
    velocity = _diffuse(grid, fluidity, grid.volumes, [(Y, LOW), (Y, HIGH), (Z, LOW)])
    return velocity * grid.volumes.sum() / np.sum(velocity * grid.volumes)


def _developed_film(sink: Conjugate, plane: int, velocity: Floats) -> float:
    """Of the unit cell, whose coolant takes up one watt per metre in proportion to its flow."""
    mesh, grid = sink.mesh, _slice_of(sink.mesh.grid)
    conductivity = np.repeat(sink.energy.conductivity[..., plane, None], 3, axis=2)
    uptake = np.zeros(grid.shape)
    uptake[mesh.columns[0], mesh.rows] = velocity[1:-1, 1:-1]
    uptake *= grid.volumes / np.sum(uptake * grid.volumes)
    source = -uptake
    source[:, 1] += grid.areas[Y][:, 0] / grid.areas[Y].sum()
    rise = _diffuse(grid, 1 / conductivity, source, [])
    wall = measure_wall(grid, mesh.coolant, conductivity, rise)
    return float(wall.heat_flux[0] / (wall.mean_rise[0] - np.sum(uptake * rise)))


def _slice_of(grid: Grid) -> Grid:
    return Grid(np.array([0.0, 1.0]), grid.faces[Y], grid.faces[Z])


def _diffuse(grid: Grid, resistivity: Floats, source: Floats, fixed: list[Side]) -> Floats:
    """Solve diffusion in a slice, with zero on the fixed sides, or else in its first cell."""
    inside = np.pad(np.ones(np.subtract(grid.shape, 2), bool), 1)
    conductance = conductances(grid, resistivity, dict.fromkeys(fixed, 0.0))
    matrix = ControlVolumes(grid, inside).matrix([np.zeros(grid.shape)] * 3, conductance)
    free = np.flatnonzero(inside[..., 1])[0 if fixed else 1 :]
    section = matrix.cross_section(free)
    values = np.zeros(grid.shape)
    values.reshape(-1, 3)[free, 1] = spsolve(section, source.reshape(-1, 3)[free, 1])
    return values
