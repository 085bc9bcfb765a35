"""Maps of the heated face: in steady state with the blocks named, and at the chosen times."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from cases.field import Field
from cases.heat import Source
from viz.planes import OUTLINE, Plane, centres, temperature_scale
from viz.sheet import add_footer, arrange, share_labels
from viz.style import figure, literal
from viz.units import CELSIUS, TIME, quantity

MOST_NAMED = 60
MOST_TIMES = 12
LETTER_WIDTH = 0.66  # of the font size, on average


def heated_face(field: Field, sources: Sequence[Source]) -> Figure:
    """`field` is whole, here and below. Only the first `MOST_NAMED` sources are named."""
    plane = _face_plane(field)
    with figure(fit=False) as fig:
        [axes] = arrange(fig, [plane.shape])
        plane.frame(axes)
        scale = temperature_scale(field.face_temperature)
        scale.bar(plane.fill(axes, field.face_temperature, scale), [axes])
        peak = CELSIUS.number(field.face_temperature.max())
        extent = "one channel pitch" if field.extent == "cell" else "the whole base"
        axes.set_title(f"Heated face, {extent}: peak {peak} °C. Flow from left to right.")
        outline_blocks(axes, sources, OUTLINE)
        if field.extent == "sink" and np.ptp(field.face_temperature) > 1e-4:
            axes.plot(*hottest_point(field), "k+", markersize=7, markeredgewidth=1)
        if key := _name_blocks(axes, sources[:MOST_NAMED], plane):
            add_footer(fig, textwrap.wrap(";  ".join(key), 100))
    return fig


def face_in_time(field: Field) -> Figure:
    """The snapshots on one colour scale; of many, an even choice."""
    count = min(len(field.snapshots), MOST_TIMES)
    chosen = np.linspace(0, len(field.snapshots) - 1, count).round().astype(int)
    snapshots = [field.snapshots[index] for index in chosen]
    plane = _face_plane(field)
    columns = min(count, 3 if plane.shape > 0.6 and count != 4 else 2)
    scale = temperature_scale(*(snapshot.face_temperature for snapshot in snapshots))
    with figure(fit=False) as fig:
        panels = arrange(fig, [plane.shape] * count, columns, tallest=3.5)
        for axes, snapshot in zip(panels, snapshots, strict=True):
            plane.frame(axes)
            contours = plane.fill(axes, snapshot.face_temperature, scale)
            peak = CELSIUS.number(snapshot.face_temperature.max())
            axes.set_title(f"{quantity(TIME, snapshot.time)}: peak {peak} °C", fontsize=9)
        share_labels(fig, panels, columns)
        scale.bar(contours, panels)
    return fig


def hottest_point(field: Field) -> tuple[float, float]:
    """Its x and z on the heated face."""
    i, k = np.unravel_index(field.face_temperature.argmax(), field.face_temperature.shape)
    return centres(field.x)[i], centres(field.z)[k]


def outline_blocks(axes: Axes, sources: Sequence[Source], colour: str, fill: str = "none") -> None:
    boxes = [
        [(x_low, z_low), (x_high, z_low), (x_high, z_high), (x_low, z_high)]
        for source in sources
        for x_low, x_high, z_low, z_high in source.rectangles
    ]
    width = 0.8 if len(boxes) < 200 else 0.2
    axes.add_collection(PolyCollection(boxes, edgecolor=colour, facecolor=fill, linewidth=width))


def _face_plane(field: Field) -> Plane:
    return Plane("xz", field.x, field.z, (0.25, 0.3) if field.extent == "cell" else (0.2, 2.0))


def _name_blocks(axes: Axes, sources: Sequence[Source], plane: Plane) -> list[str]:
    """Write each name in its block. Where it does not fit, write a number and return the key."""
    points_per_z = axes.bbox.height * 72 / axes.figure.dpi / plane.up[-1]
    key: list[str] = []
    for source in sources:
        part = max(source.rectangles, key=lambda rectangle: rectangle.area)
        wide = (part.x_high - part.x_low) * points_per_z / plane.stretch
        tall = (part.z_high - part.z_low) * points_per_z
        letters = LETTER_WIDTH * (len(source.name) + 1)
        level, upright = min(wide / letters, tall, 8), min(tall / letters, wide, 8)
        text, size, rotation = literal(source.name), level, 0
        if max(level, upright) < 5:
            key.append(f"{len(key) + 1}\N{NO-BREAK SPACE}{literal(source.name[:40])}")
            text, size = str(len(key)), 5.5
        elif level < min(upright, 6.5):
            size, rotation = upright, 90
        # High in a roomy block: its middle is where the hottest point tends to be marked.
        height = 0.75 if tall > 4 * size and not rotation else 0.5
        axes.text(
            (part.x_low + part.x_high) / 2,
            part.z_low + height * (part.z_high - part.z_low),
            text,
            fontsize=size,
            rotation=rotation,
            color="white",
            ha="center",
            va="center_baseline" if not rotation else "center",
            path_effects=[withStroke(linewidth=1.3, foreground="black")],
        )
    return key
