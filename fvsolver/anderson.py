"""Anderson acceleration of a fixed-point iteration (Walker and Ni 2011).

On a linear problem it matches GMRES, so it serves the flow, the energy and the properties alike.
"""

from functools import partial

import numpy as np

from cases.arrays import Floats
from fvsolver.jit import kernel


class Anderson:
    def __init__(self, depth: int = 6) -> None:
        self.depth = depth
        self.proposals: list[Floats] = []
        self.changes: list[Floats] = []
        self.products = np.empty((0, 0))  # of each change with each

    def mix(self, proposal: Floats, change: Floats) -> Floats:
        """The blend of the recent proposals whose changes, blended alike, are least.

        `change` is the step that led to `proposal`, in any fixed scaling. Neither is copied.
        """
        self.proposals = [*self.proposals[-self.depth :], proposal.reshape(-1)]
        self.changes = [*self.changes[-self.depth :], change.reshape(-1)]
        products = np.zeros((len(self.changes),) * 2)
        products[:-1, :-1] = self.products[-self.depth :, -self.depth :]
        products[-1] = products[:, -1] = [dot(old, self.changes[-1]) for old in self.changes]
        self.products = products

        sizes = np.sqrt(products.diagonal())
        if not sizes.all():
            return proposal.copy()
        cosines = products / np.outer(sizes, sizes) + 1e-12 * np.eye(len(sizes))
        weights = np.linalg.solve(cosines, sizes[-1] / sizes) / sizes
        weights /= weights.sum()
        blend = self.proposals[-1].copy()
        for weight, old in zip(weights[:-1], self.proposals, strict=False):
            _move_towards(weight, old, self.proposals[-1], blend)
        return blend.reshape(proposal.shape)


def norm(values: Floats) -> float:
    return dot(values.reshape(-1), values.reshape(-1)) ** 0.5


@partial(kernel, reorder=True)
def dot(a: Floats, b: Floats) -> float:
    """BLAS would give a sum that depends on its thread count."""
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _move_towards(weight: float, old: Floats, newest: Floats, blend: Floats) -> None:
    for i in range(len(blend)):
        blend[i] += weight * (old[i] - newest[i])
