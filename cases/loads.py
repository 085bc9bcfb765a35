"""The heat load from its keys, placed on the base."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cases.case import Geometry
from cases.errors import CaseError
from cases.geometry import AGREEMENT, millimetres
from cases.heat import Heat, Rectangle, Source
from cases.values import refuse


def build_heat(given: Mapping[str, Any], geometry: Geometry) -> Heat:
    if "flux" in given:
        return Heat(given["flux"] * geometry.base_area)
    if "power" in given:
        return Heat(given["power"])
    if geometry.channels != round(geometry.channels):
        raise CaseError(
            f"geometry.channels: a load that is not uniform needs a whole number, not "
            f"{geometry.channels:.6g}; give channels = {round(geometry.channels)} and leave out "
            "one of width, channel_width and fin_width"
        )
    sources = _on_base(list(_rectangular(given["sources"], geometry)), geometry)
    return Heat(sum(source.power for source in sources), sources)


def _rectangular(entries: Sequence[Mapping[str, Any]], geometry: Geometry) -> Iterator[Source]:
    for number, entry in enumerate(entries, 1):
        x, z = entry.get("center", (geometry.length / 2, geometry.width / 2))
        along, across = entry["size"]
        place = Rectangle(x - along / 2, x + along / 2, z - across / 2, z + across / 2)
        yield Source(entry.get("name", f"source {number}"), entry["power"], (place,))


def _on_base(sources: Sequence[Source], geometry: Geometry) -> tuple[Source, ...]:
    names = Counter(source.name for source in sources)
    faults = [f"heat.sources: {name!r} is named twice" for name, n in names.items() if n > 1]
    for source in sources:
        (place,) = source.rectangles
        if _trimmed(place, geometry) is None:
            x_low, x_high, z_low, z_high = map(millimetres, place)
            faults.append(
                f"heat.sources: {source.name!r} reaches outside the base: it spans x = {x_low} to "
                f"{x_high} and z = {z_low} to {z_high}, and the base is {_extent(geometry)}"
            )
    refuse(faults)
    return tuple(
        replace(source, rectangles=(_trimmed(source.rectangles[0], geometry),))
        for source in sources
    )


def _trimmed(place: Rectangle, geometry: Geometry) -> Any:
    """The rectangle without what rounding puts beyond the base, or None if it is more."""
    length, width = geometry.length, geometry.width
    x_low, x_high, z_low, z_high = place
    inside = Rectangle(max(x_low, 0.0), min(x_high, length), max(z_low, 0.0), min(z_high, width))
    beyond = max(-x_low / length, x_high / length - 1, -z_low / width, z_high / width - 1)
    empty = inside.x_high <= inside.x_low or inside.z_high <= inside.z_low
    return None if beyond > AGREEMENT or empty else inside


def _extent(geometry: Geometry) -> str:
    return f"{millimetres(geometry.length)} along the flow by {millimetres(geometry.width)}"
