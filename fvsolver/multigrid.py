"""The one linear solver: algebraic multigrid across the flow, exact line solves along it.

pyamg coarsens the cross-section, following its jumps in conductivity and its stretched cells.
That hierarchy is extruded along x, which is never coarsened: solving whole lines takes care of
convection and of any cell length. The coarsest level is a single line, the sink's 1D model.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyamg
from scipy.sparse import csr_array, diags_array

from cases.arrays import Floats, Indices
from fvsolver import line_kernels


class Pattern(NamedTuple):
    """Which lines each line is coupled to, itself included, in compressed sparse rows."""

    starts: Indices
    columns: Indices

    @classmethod
    def of(cls, matrix: csr_array) -> "Pattern":
        return cls(matrix.indptr.astype(np.intp), matrix.indices.astype(np.intp))

    def filled(self, values: Floats) -> csr_array:
        lines = len(self.starts) - 1
        indices = self.columns.astype(np.int32), self.starts.astype(np.int32)  # as pyamg needs
        return csr_array((values, *indices), shape=(lines, lines))


@dataclass(frozen=True, eq=False)
class LineMatrix:
    """A matrix over lines along x. The row of a cell whose value is given is empty."""

    pattern: Pattern
    bands: Floats  # within each line: [line, (far west, west, centre, east), x]
    couplings: Floats  # between lines, at one x: [entry of the pattern, x]

    @classmethod
    def zeros(cls, pattern: Pattern, length: int) -> "LineMatrix":
        lines, entries = len(pattern.starts) - 1, len(pattern.columns)
        return cls(pattern, np.zeros((lines, 4, length)), np.zeros((entries, length)))

    @classmethod
    def five_point(cls, shape: tuple[int, int, int]) -> "LineMatrix":
        """Zeros, with each line of a grid coupled to its four neighbours."""
        nz, ny, nx = shape
        inside = np.zeros((nz, ny), bool)
        inside[1:-1, 1:-1] = True
        columns = np.flatnonzero(inside)[:, None] + np.array([-ny, -1, 0, 1, ny])
        return cls.zeros(Pattern(np.r_[0, 5 * np.cumsum(inside)], columns.ravel()), nx)


class Transfer(NamedTuple):
    """From one level to the next coarser. Each matrix is (starts, columns, weights)."""

    prolongation: tuple[Indices, Indices, Floats]
    restriction: tuple[Indices, Indices, Floats]
    coarse: Pattern


def coarsen(matrix: LineMatrix) -> list[Transfer]:
    """The Ruge-Stuben hierarchy of the cross-section. It serves any like matrix on that grid."""
    # Convection resists a wave along x in proportion to its wavenumber. With that of a middling
    # wave on the diagonal, interpolation from a wall fades into a fast stream, as errors do.
    far_west, west, _, east = matrix.bands.sum(axis=2).T
    convection = np.abs(east - west - 2 * far_west) * 1.3 / np.sqrt(matrix.bands.shape[2])
    section = matrix.pattern.filled(matrix.couplings.sum(axis=1)) + diags_array(convection)
    used = np.flatnonzero(matrix.bands[:, 2].any(axis=1))
    hierarchy = pyamg.ruge_stuben_solver(
        section[used][:, used], CF=("RS", {"second_pass": True}), max_coarse=1
    )
    prolongations = [level.P for level in hierarchy.levels[:-1]]
    if prolongations:
        embedding = csr_array(
            (np.ones(len(used)), (used, np.arange(len(used)))), shape=(section.shape[0], len(used))
        )
        prolongations[0] = embedding @ prolongations[0]

    transfers, reach = [], matrix.pattern.filled(np.ones(len(matrix.couplings)))
    for prolongation in prolongations:
        prolongation.eliminate_zeros()
        restriction = prolongation.T.tocsr()
        reach = abs(restriction) @ reach @ abs(prolongation)
        transfers.append(
            Transfer(
                (*Pattern.of(prolongation), prolongation.data),
                (*Pattern.of(restriction), restriction.data),
                Pattern.of(reach),
            )
        )
    return transfers


class Hierarchies(dict[str, list[Transfer]]):
    """The coarsening of each kind of equation, made once for a grid and then reused."""

    def invert(self, kind: str, matrix: LineMatrix) -> "Multigrid":
        if kind not in self:
            self[kind] = coarsen(matrix)
        return Multigrid(matrix, self[kind])


class Multigrid:
    """An approximate inverse of a matrix, which it takes over and factorises in place."""

    def __init__(self, matrix: LineMatrix, transfers: list[Transfer]) -> None:
        self.transfers = transfers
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
        """One V-cycle from zero."""
        return self._cycle(0, residual.reshape(-1, residual.shape[-1])).reshape(residual.shape)

    def _cycle(self, depth: int, right_side: Floats) -> Floats:
        level = self.levels[depth]
        system = *level.pattern, level.bands, level.couplings
        solution = np.empty_like(right_side)
        line_kernels.sweep(*system, right_side, solution, True)
        if depth < len(self.transfers):
            prolongation = self.transfers[depth].prolongation
            remainder = np.zeros(self.levels[depth + 1].bands.shape[::2])
            line_kernels.restrict(
                *level.pattern, level.couplings, solution, *prolongation, remainder
            )
            line_kernels.prolong(*prolongation, self._cycle(depth + 1, remainder), solution)
            line_kernels.sweep(*system, right_side, solution, False)
        return solution
