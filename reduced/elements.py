"""Spectral elements on a line: polynomials through Gauss-Lobatto nodes, with lumped mass."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from cases.arrays import Floats


@cache
def reference_element(degree: int) -> tuple[Floats, Floats, Floats]:
    """The nodes, the quadrature weights and the differentiation matrix on [0, 1]."""
    highest = legendre.Legendre.basis(degree)
    nodes = np.r_[-1.0, highest.deriv().roots(), 1.0]
    at_nodes = highest(nodes)
    slope = at_nodes[:, None] / at_nodes / (nodes[:, None] - nodes + np.eye(degree + 1))
    slope -= np.diag(slope.sum(axis=1))  # a constant has no slope
    return (nodes + 1) / 2, 1 / (degree * (degree + 1) * at_nodes**2), 2 * slope


def interpolation(degree: int, points: Floats) -> Floats:
    """The matrix that takes an element's nodal values to its values at points in [0, 1]."""
    at_nodes = legendre.legvander(2 * reference_element(degree)[0] - 1, degree)
    return legendre.legvander(2 * points - 1, degree) @ np.linalg.inv(at_nodes)


class Line:
    """Elements laid end to end from 0, each with a length, a degree and a coefficient c."""

    def __init__(
        self, lengths: Sequence[float] | Floats, degrees: Sequence[int], c: Sequence[float] = ()
    ) -> None:
        size = sum(degrees) + 1
        self.nodes = np.zeros(size)
        self.weights = np.zeros(size)  # the integral of c f_i
        self.stiffness = np.zeros((size, size))  # of c f_i' f_j'
        self.derivative = np.zeros((size, size))  # of c f_i f_j'
        first = 0
        for length, degree, factor in zip(lengths, degrees, c or [1.0] * len(degrees), strict=True):
            nodes, weights, slope = reference_element(degree)
            span = slice(first, first + degree + 1)
            weighted = factor * weights[:, None] * slope
            self.nodes[span] = self.nodes[first] + length * nodes
            self.weights[span] += factor * length * weights
            self.stiffness[span, span] += slope.T @ weighted / length
            self.derivative[span, span] += weighted
            first += degree

    def modes(self, fixed_start: bool = False, fixed_end: bool = False) -> tuple[Floats, Floats]:
        """Rising eigenvalues of -f'' and their orthonormal modes [node, mode].

        A mode is zero at a fixed end, and level at a free one.
        """
        free = slice(int(fixed_start), len(self.nodes) - int(fixed_end))
        scale = self.weights[free] ** -0.5
        values, vectors = np.linalg.eigh(scale[:, None] * self.stiffness[free, free] * scale)
        shapes = np.zeros((len(self.nodes), len(values)))
        shapes[free] = scale[:, None] * vectors
        return values, shapes
