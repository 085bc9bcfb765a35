"""The one linear solver: algebraic multigrid across the flow, exact line solves along it.

pyamg coarsens the cross-section, following its jumps in conductivity and its stretched cells.
That hierarchy is extruded along x, which is never coarsened: solving whole lines takes care of
convection and of any cell length. The coarsest level is a single line, the sink's 1D model.
"""

import numpy as np

from cases.arrays import Floats
from fvsolver import line_kernels
from fvsolver.coarsening import LineMatrix, Transfer


class Multigrid:
    """An approximate inverse of a matrix, which it takes over and factorises in place."""

    def __init__(
        self, matrix: LineMatrix, transfers: list[Transfer], *, presmooth: bool = True
    ) -> None:
        """Without `presmooth` a cycle costs half as much, and leaves more error."""
        self.transfers, self.presmooth = transfers, presmooth
        self.levels = [matrix]
        for prolongation, restriction, pattern in transfers:
            fine = self.levels[-1]
            coarse = LineMatrix.zeros(pattern, matrix.bands.shape[2])
            line_kernels.project(
                *restriction, *fine.pattern, fine.bands, fine.couplings, *prolongation,
                *pattern, coarse.bands, coarse.couplings,
            )  # fmt: skip
            self.levels.append(coarse)
        for level in self.levels:
            line_kernels.factorise(*level.pattern, level.bands, level.couplings)

    def __call__(self, residual: Floats) -> Floats:
        """One V-cycle from zero. The residual is zero wherever the value is given."""
        return self._cycle(0, residual.reshape(-1, residual.shape[-1])).reshape(residual.shape)

    def _cycle(self, depth: int, right_side: Floats) -> Floats:
        level = self.levels[depth]
        system = *level.pattern, level.bands, level.couplings
        solution = np.zeros(right_side.shape)
        if depth < len(self.transfers):
            prolongation, restriction, _ = self.transfers[depth]
            residual = right_side
            if self.presmooth:
                residual = np.zeros(right_side.shape)
                line_kernels.sweep(*system, right_side, solution, True)
                line_kernels.left_by_sweep(*level.pattern, level.couplings, solution, residual)
            coarse = np.zeros((len(restriction.starts) - 1, right_side.shape[1]))
            line_kernels.add_blend(*restriction, residual, coarse)
            line_kernels.add_blend(*prolongation, self._cycle(depth + 1, coarse), solution)
        line_kernels.sweep(*system, right_side, solution, False)
        return solution
