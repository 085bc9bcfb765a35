"""The velocity profile on its way from a uniform inlet, by an integral method.

Langhaar's linearisation gives a family of profiles, -lap u + b^2 u = G, that runs from uniform
(b infinite) to developed (b = 0). With <> the mean over the section, <u> = 1, x in Dh Re and the
pressure in rho U^2, the balances of momentum and of mechanical energy are

    -dp = d<u^2> + (G - b^2) dx        -dp = d<u^3>/2 + (G - b^2 <u^2>) dx

and their difference places each profile along the channel.
"""

from functools import cache

import numpy as np

from cases.arrays import Floats
from reduced.elements import Line, interpolation

_LOG_B = np.linspace(np.log(150.0), np.log(0.05), 25)  # from the inlet on
_SHORT_DEGREE, _LONG_DEGREE = 12, 24


@cache
def _half_side(degree: int) -> tuple[Floats, Floats, Floats]:
    """Weights, eigenvalues and modes, from a wall at 0 to the middle at 1."""
    line = Line([1.0], [degree])
    return line.weights, *line.modes(fixed_start=True)


def developing_velocity(aspect_ratio: float, distance: Floats, y: Floats, z: Floats) -> Floats:
    """u/U at each x/(Dh Re), indexed [x, y, z]; y and z are from the wall, in half sides."""
    degrees = (_LONG_DEGREE, _SHORT_DEGREE) if aspect_ratio >= 1 else (_SHORT_DEGREE, _LONG_DEGREE)
    (y_weights, y_rates, y_modes), (z_weights, z_rates, z_modes) = map(_half_side, degrees)
    half_height, half_width = (1 + aspect_ratio) / 4, (1 + 1 / aspect_ratio) / 4
    rates = np.add.outer(y_rates / half_height**2, z_rates / half_width**2)
    means = np.outer(y_weights @ y_modes, z_weights @ z_modes)

    def amplitudes(log_b: Floats) -> Floats:
        modal = means / (rates + np.exp(2 * log_b)[:, None, None])
        return modal / (modal.reshape(len(log_b), -1) @ means.ravel())[:, None, None]

    u = y_modes @ amplitudes(_LOG_B) @ z_modes.T
    momentum = (u * u) @ z_weights @ y_weights
    gained = (u * u * u) @ z_weights @ y_weights / 2 - momentum + 1 / 2
    rate = np.exp(2 * _LOG_B) * (momentum - 1)
    # The logarithmic mean is exact near the developed end, where `gained` is linear in `rate`.
    steps = np.diff(gained) * np.diff(np.log(rate)) / np.diff(rate)
    placed = np.cumsum(np.r_[gained[0] / (2 * rate[0]), steps])
    log_b = np.interp(np.log(np.maximum(distance, placed[0])), np.log(placed), _LOG_B)
    at_y, at_z = interpolation(degrees[0], y) @ y_modes, interpolation(degrees[1], z) @ z_modes
    return at_y @ amplitudes(log_b) @ at_z.T
