"""The loops of `multigrid`. Each innermost loop runs along one contiguous line.

Each works on the lines from `start` to `stop`. p is the prolongation and r its transpose; `turn`
is each line's place in the order of a first sweep.
"""

import numpy as np

from cases.arrays import Floats, Indices
from fvsolver.jit import kernel


@kernel
def project(
    start: int, stop: int,
    r_starts: Indices, r_columns: Indices, r_weights: Floats,
    starts: Indices, columns: Indices, bands: Floats, couplings: Floats,
    p_starts: Indices, p_columns: Indices, p_weights: Floats,
    coarse_starts: Indices, coarse_columns: Indices, coarse_bands: Floats, coarse_couplings: Floats,
) -> None:  # fmt: skip
    """The coarse matrix: R A P in each plane, with the bands lumped so that lines stay banded."""
    lines, _, length = coarse_bands.shape
    entry_of = np.full(lines, -1)
    for row in range(start, stop):
        for entry in range(coarse_starts[row], coarse_starts[row + 1]):
            entry_of[coarse_columns[entry]] = entry
        for r in range(r_starts[row], r_starts[row + 1]):
            line = r_columns[r]
            weight = 0.0
            for p in range(p_starts[line], p_starts[line + 1]):
                weight += r_weights[r] * p_weights[p]
            for band in range(4):
                for i in range(length):
                    coarse_bands[row, band, i] += weight * bands[line, band, i]
            for entry in range(starts[line], starts[line + 1]):
                for p in range(p_starts[columns[entry]], p_starts[columns[entry] + 1]):
                    target, weight = entry_of[p_columns[p]], r_weights[r] * p_weights[p]
                    if target < coarse_starts[row]:
                        target = entry_of[row]  # it cancelled in the matrix that was coarsened
                    for i in range(length):
                        coarse_couplings[target, i] += weight * couplings[entry, i]


@kernel
def factorise(
    start: int, stop: int, starts: Indices, columns: Indices, bands: Floats, couplings: Floats
) -> None:
    """Replace each line's bands by L U: L's two bands over the pivot, 1/pivot, and U's band."""
    length = bands.shape[2]
    for line in range(start, stop):
        for entry in range(starts[line], starts[line + 1]):
            if columns[entry] == line:
                for i in range(length):
                    bands[line, 2, i] += couplings[entry, i]
        upper = upper_before = 0.0
        for i in range(length):
            west = bands[line, 1, i] - bands[line, 0, i] * upper_before
            pivot = bands[line, 2, i] - west * upper
            inverse = 1 / pivot if pivot != 0 else 0.0
            upper_before, upper = upper, bands[line, 3, i] * inverse
            bands[line, 0, i] *= inverse
            bands[line, 1, i] = west * inverse
            bands[line, 2, i] = inverse
            bands[line, 3, i] = upper


@kernel
def sweep(
    start: int, stop: int, turn: Indices, starts: Indices, columns: Indices, couplings: Floats,
    factors: Floats, right_side: Floats, x: Floats, first: bool,
) -> None:  # fmt: skip
    """Line Gauss-Seidel: the first sweep starts from zero, and the second runs in reverse."""
    length = x.shape[1]
    y = np.empty(length)
    for step in range(stop - start):
        line = start + step if first else stop - 1 - step
        if starts[line] == starts[line + 1]:
            continue
        for i in range(length):
            y[i] = right_side[line, i]
        for entry in range(starts[line], starts[line + 1]):
            other = columns[entry]
            if turn[other] < turn[line] or (other != line and not first):
                for i in range(length):
                    y[i] -= couplings[entry, i] * x[other, i]
        last = before = 0.0
        for i in range(length):
            known = factors[line, 2, i] * y[i] - factors[line, 0, i] * before
            before, last = last, known - factors[line, 1, i] * last
            y[i] = last
        last = 0.0
        for i in range(length - 1, -1, -1):
            last = y[i] - factors[line, 3, i] * last
            x[line, i] = last


@kernel
def left_by_sweep(
    start: int, stop: int, turn: Indices, starts: Indices, columns: Indices, couplings: Floats,
    x: Floats, residual: Floats,
) -> None:  # fmt: skip
    """The residual of a first sweep: only the lines solved later have left one."""
    length = x.shape[1]
    for line in range(start, stop):
        for i in range(length):
            residual[line, i] = 0.0
        for entry in range(starts[line], starts[line + 1]):
            other = columns[entry]
            if turn[other] > turn[line]:
                for i in range(length):
                    residual[line, i] -= couplings[entry, i] * x[other, i]


@kernel
def add_blend(
    start: int, stop: int, starts: Indices, columns: Indices, weights: Floats,
    x: Floats, total: Floats,
) -> None:  # fmt: skip
    length = total.shape[1]
    for line in range(start, stop):
        for entry in range(starts[line], starts[line + 1]):
            other, weight = columns[entry], weights[entry]
            for i in range(length):
                total[line, i] += weight * x[other, i]
