"""Steady incompressible Navier-Stokes flow on a staggered grid: its state and its equations.

The fluid has unit density. It enters through the first x face with a given velocity, and leaves
through the last at zero pressure. Any cells may be solid.
"""

from collections.abc import Collection

import numpy as np

from cases.arrays import Floats, Mask
from fvsolver.grid import (
    AXES,
    Grid,
    X,
    Y,
    Z,
    along,
    difference,
    face_mean,
    net_inflow,
    resample,
    with_next,
)  # fmt: skip
from fvsolver.transport import HIGH, LOW, ControlVolumes, Side, conductances

PRESSURE = 3  # its place in the state, after the three velocity components


class Flow:
    def __init__(self, grid: Grid, fluid: Mask, slip: Collection[Side] = ()) -> None:
        """`fluid` marks the open cells, without ghosts. Sides are walls unless they `slip`."""
        self.grid = grid
        self.cells = ControlVolumes(grid, np.pad(fluid, 1))
        self.faces = [ControlVolumes(grid, self._open_faces(axis), axis) for axis in AXES]
        sides = [(X, LOW), (Y, LOW), (Y, HIGH), (Z, LOW), (Z, HIGH)]
        self.walls = {side: 0.0 for side in sides if side not in slip}
        self.state = np.zeros((4, *grid.shape))
        self.force: Floats = np.zeros(3)  # on each momentum volume, for each axis

    def _open_faces(self, axis: int) -> Mask:
        faces = with_next(np.logical_and, self.cells.unknown, axis)
        if axis == X:
            faces[..., -2] = self.cells.unknown[..., -2]
        return faces

    def start(self, inflow: Floats | float, guess: Floats | None = None) -> None:
        """Set the velocity over the inlet, [z, y], and start from a state on a like grid."""
        if guess is None:
            self.state[X, 1:-1, 1:-1] = np.asarray(inflow)[..., None]
        else:
            for part, staggered in enumerate((X, Y, Z, None)):
                self.state[part] = resample(guess[part], self.grid.shape, staggered)
        self.state *= [volumes.unknown for volumes in (*self.faces, self.cells)]
        self.state[X, 1:-1, 1:-1, 0] = inflow * self.cells.unknown[1:-1, 1:-1, 1]

    def set_viscosity(self, viscosity: Floats | float) -> None:
        grid, fluid = self.grid, self.cells.unknown
        self.viscosity: Floats = np.where(fluid, viscosity, 0.0)
        self.viscosity_per_volume = self.viscosity / np.where(fluid, grid.volumes, 1.0)
        # A solid is infinitely viscous, which puts the wall on its face.
        between_cells = conductances(grid, fluid / viscosity, self.walls)
        self.friction = [[face_mean(part, axis) for part in between_cells] for axis in AXES]
        for axis in AXES:
            through_cell = self.viscosity_per_volume * grid.areas[axis] ** 2
            self.friction[axis][axis] = np.roll(through_cell, -1, 2 - axis)

    def fluxes(self) -> list[Floats]:
        flux = [self.grid.areas[axis] * self.state[axis] for axis in AXES]
        flux[X][..., -1] = flux[X][..., -2]  # what leaves the outlet's own half volume
        return flux

    def unbalanced_force(self, axis: int, flux: list[Floats]) -> Floats:
        """The residual of one component of momentum."""
        force = self.force[axis] - self.grid.areas[axis] * difference(self.state[PRESSURE], axis)
        carrying = [face_mean(part, axis) for part in flux]
        return self.faces[axis].residual(carrying, self.friction[axis], self.state[axis], force)

    def transposed_stress(self) -> Floats:
        """The force of div(mu grad(u)^T), which continuity cancels where mu is uniform."""
        grid, force = self.grid, np.zeros_like(self.state[:PRESSURE])
        viscosity = self.viscosity.copy()
        viscosity[..., 0] = viscosity[..., 1]
        for axis in AXES:
            gap = along(np.diff(grid.centres[axis], append=np.inf), axis)
            on_faces = face_mean(viscosity, axis)
            stresses = []
            for normal, velocity in enumerate(self.state[:PRESSURE]):
                if normal == axis:
                    stresses.append(self.friction[axis][axis] * difference(velocity, axis))
                else:
                    area = face_mean(grid.areas[normal] * np.ones(grid.shape), axis)
                    strain = difference(velocity, axis) / gap
                    stresses.append(face_mean(on_faces, normal) * area * strain)
            force[axis] = -net_inflow(stresses)
        force[..., -2] = 0  # the outlet's condition leaves this part of the stress out
        return force

    def inflow(self) -> float:
        return float(np.sum(self.grid.areas[X][..., 0] * self.state[X, ..., 0]))

    def surplus(self) -> Floats:
        """The residual of continuity: how much more enters each cell than leaves it."""
        gained = net_inflow(self.fluxes())
        gained *= self.cells.unknown
        return gained

    def mass_imbalance(self) -> float:
        """What all cells gain or lose, each counted as positive, over the inflow."""
        return float(np.abs(self.surplus()).sum() / self.inflow())

    def mean_pressure(self, planes: slice = slice(1, -1)) -> Floats:
        """Over the fluid in each plane of cells."""
        area = self.grid.areas[X] * self.cells.unknown[..., planes]
        return np.sum(area * self.state[PRESSURE, ..., planes], (0, 1)) / np.sum(area, (0, 1))

    def pressure_drop(self) -> float:
        """The mean pressure over the inlet, extrapolated from the first two planes."""
        first, second = self.mean_pressure(slice(1, 3))
        inlet, near, far = self.grid.centres[X][:3]
        return float(first + (first - second) * (near - inlet) / (far - near))
