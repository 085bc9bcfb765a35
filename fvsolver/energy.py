"""The energy equation of solid and fluid together. Its unknown is the rise over the inlet.

Enthalpy enters at the inlet temperature, and no heat is conducted out through inlet or outlet.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cases.arrays import Floats
from fvsolver.anderson import Anderson, norm
from fvsolver.coarsening import Transfer, coarsen
from fvsolver.grid import Grid, layer
from fvsolver.iteration import Monitor
from fvsolver.multigrid import Multigrid
from fvsolver.transport import HIGH, ControlVolumes, Side, conductances

# Where conduction dominates, a small step can still hide a large imbalance.
BALANCE_SHARE = 0.2  # of the tolerance


class Energy:
    def __init__(self, grid: Grid, films: Mapping[Side, float] | None = None) -> None:
        """A side with a film resistance is cooled to the inlet temperature through it."""
        self.grid, self.films = grid, films or {}
        self.transfers: list[Transfer] = []
        self.cells = ControlVolumes(grid, np.pad(np.ones(np.subtract(grid.shape, 2), bool), 1))
        self.rise = np.zeros(grid.shape)
        self.source = np.zeros(grid.shape)  # watts into each cell
        self.errors: list[float] = []

    def set_medium(
        self,
        conductivity: Floats,
        flux: Sequence[Floats],
        enthalpy: Callable[[Floats], Floats] = lambda rise: rise,
    ) -> None:
        """`flux` is the mass flow times a specific heat, and `enthalpy` is over that same heat."""
        self.conductivity, self.flux, self.enthalpy = conductivity, flux, enthalpy
        self.conductance = conductances(self.grid, 1 / conductivity, self.films)

    def gain(self, rise: Floats, source: Floats) -> Floats:
        """The watts that each cell would gain."""
        return self.cells.residual(self.flux, self.conductance, rise, source, self.enthalpy(rise))

    def inverse(self, storage: Floats | float = 0.0) -> Multigrid:
        """From the watts gained to the rise that would shed them, storing so many per kelvin."""
        matrix = self.cells.matrix(self.flux, self.conductance, storage)
        self.transfers = self.transfers or coarsen(matrix)
        return Multigrid(matrix, self.transfers)

    def solve(self, tolerance: float) -> None:
        """Iterate until both the step and the heat balance are within `tolerance`."""
        power = np.abs(self.source).sum()
        if power == 0:
            self.rise = np.zeros_like(self.rise)
            return
        monitor, anderson, inverse = (
            Monitor("the temperature", tolerance),
            Anderson(),
            self.inverse(),
        )
        while True:
            gain = self.gain(self.rise, self.source)
            change = inverse(gain)
            improved = self.rise + change
            imbalance = abs(gain.sum()) / power
            if monitor.converged(max(norm(change) / norm(improved), imbalance / BALANCE_SHARE)):
                break
            self.rise = anderson.mix(improved, change)
        self.errors += monitor.errors

    def heat_removed(self, rise: Floats) -> float:
        """The watts that leave through the outlet and the films."""
        removed = self.cells.outflow(self.flux, self.enthalpy(rise))
        for axis, end in self.films:
            face, cell = (-2, -2) if end == HIGH else (0, 1)
            removed += np.sum(self.conductance[axis][layer(axis, face)] * rise[layer(axis, cell)])
        return removed

    def imbalance(self) -> float:
        """The share of the heat put in that does not come out."""
        power = self.source.sum()
        return float(abs(self.heat_removed(self.rise) / power - 1)) if power else 0.0
