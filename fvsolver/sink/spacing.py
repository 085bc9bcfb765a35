"""How finely each part of the sink needs its cells, from the physical scales of the case.

A density counts blocks per metre. A block is the same part of the sink on every grid of a study;
only the number of cells in it changes. A term a / (distance + scale) grades the cells
geometrically away from a feature of that scale.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cases.arrays import Floats
from cases.case import Case
from cases.stream import Stream
from fvsolver.sink.hot_spots import Spot, hot_spots, narrow_side

# Where a density is sampled, as fractions of its stretch: evenly, and ever closer to each end.
_NEAR_END = np.geomspace(1e-8, 0.5, 400)[:-1]
_SAMPLES = np.unique(np.r_[np.linspace(0, 1, 1001), _NEAR_END, 1 - _NEAR_END])


class Spacing:
    """A fixed mapping from the cell index to the position along one stretch of an axis."""

    def __init__(
        self, length: float, density: Callable[[Floats], Floats], edges: Sequence[float] = ()
    ) -> None:
        """Blocks end on as many of the `edges` as they can, the earlier ones first."""
        self._edges = edges
        self._positions = length * _SAMPLES
        values = density(self._positions)
        steps = np.diff(self._positions) * (values[1:] + values[:-1]) / 2
        self._counts = np.r_[0.0, np.cumsum(steps)]
        self.blocks = float(self._counts[-1])

    def faces(self, blocks: int, level: int) -> Floats:
        """Of so many blocks, each of `level` cells."""
        anchors = {0: 0.0, blocks: self.blocks}
        for count in np.interp(self._edges, self._positions, self._counts):
            if np.abs(count - np.array(list(anchors.values()))).min() > 0.4 * self.blocks / blocks:
                anchors.setdefault(round(count / self.blocks * blocks), count)
        ends, counts = zip(*sorted(anchors.items()), strict=True)
        at_faces = np.interp(np.arange(blocks * level + 1) / level, ends, counts)
        return np.interp(at_faces, self._counts, self._positions)


def spacings(case: Case, stream: Stream) -> dict[str, Spacing]:
    """For the length, the base, the channel's height, any cover, and half a fin and a channel."""
    geometry = case.geometry
    length, height, width = geometry.length, geometry.channel_height, geometry.channel_width
    short_side, spots = min(height, width), hot_spots(case)
    wall, face = _wall_scale(case, stream), _heated_face_scale(case, spots)
    outlet = length / 500 + _solid_end_scale(case, stream) / 2

    def along_flow(x: Floats) -> Floats:
        ends = 1.3 / (x + 1.5 * wall) + 0.8 / (length - x + outlet)
        if case.heat.uniform:
            return ends + 4 / length
        return ends / 2 + 5 / length + 1.2 * _around_spots(x, spots)

    def from_wall(distance: Floats, side: float) -> Floats:
        return 0.7 / (distance + wall) + (2.0 + 2.0 * short_side / side) / side

    def into_solid(distance: Floats, thickness: float) -> Floats:
        return 0.5 / (distance + short_side / 2) + 0.5 / thickness

    def through_base(y: Floats) -> Floats:
        """The heat crowds into the fin's root."""
        root = 0.2 / (1 / width + 1 / geometry.fin_width)
        return 0.8 / (base - y + root) + 0.3 / base + 1.2 / (y + face)

    base, cover, half_fin = (
        geometry.base_thickness,
        geometry.cover_thickness,
        geometry.fin_width / 2,
    )
    return {
        "length": Spacing(length, along_flow, [x for _, spot in spots for x in spot[:2]]),
        "base": Spacing(base, through_base),
        "height": Spacing(height, lambda y: from_wall(np.minimum(y, height - y), height)),
        **({"cover": Spacing(cover, lambda y: into_solid(y, cover))} if cover else {}),
        "fin": Spacing(half_fin, lambda z: into_solid(half_fin - z, half_fin)),
        "channel": Spacing(width / 2, lambda z: from_wall(z, width)),
    }


def _wall_scale(case: Case, stream: Stream) -> float:
    """The thinnest of the channel's corner and its two boundary layers at the outlet."""
    geometry = case.geometry
    diameter = geometry.hydraulic_diameter
    slenderness = geometry.length / diameter
    corner = min(geometry.channel_width, geometry.channel_height) / 3
    viscous = diameter * (slenderness / stream.reynolds) ** (1 / 2)
    # Leveque's layer, in the shear of the developed flow or of the viscous layer.
    sheared = 1 / (1 / diameter + 0.2 / viscous)
    thermal = 0.5 * (sheared * diameter * geometry.length / stream.peclet) ** (1 / 3)
    return 1 / math.hypot(1 / corner, 1 / thermal, 1 / viscous)


def _solid_end_scale(case: Case, stream: Stream) -> float:
    """How far upstream the solid feels its insulated end, with a Nusselt number of about 4."""
    geometry = case.geometry
    channel = geometry.channel_width * geometry.channel_height
    along_solid = case.solid.conductivity * (geometry.pitch * geometry.total_height - channel)
    into_coolant = 16 * stream.properties.conductivity * channel / geometry.hydraulic_diameter**2
    return math.sqrt(along_solid / into_coolant)


def _heated_face_scale(case: Case, spots: list[Spot]) -> float:
    """The depth below the heated face within which its temperature is decided."""
    depths = [narrow_side(spot) / (2 * weight) for weight, spot in spots]
    if (transient := case.transient) and case.solid.density and case.solid.specific_heat:
        first = min((t for t in (*transient.times, transient.interval) if t), default=math.inf)
        diffusivity = case.solid.conductivity / (case.solid.density * case.solid.specific_heat)
        depths.append(math.sqrt(diffusivity * first) / 2)
    return min(depths, default=math.inf)


def _around_spots(x: Floats, spots: list[Spot]) -> Floats:
    density = np.zeros_like(x)
    for weight, spot in spots:
        outside = np.maximum(np.maximum(spot.x_low - x, x - spot.x_high), 0)
        density = np.maximum(density, weight / (outside + (spot.x_high - spot.x_low) / 2))
    return density
