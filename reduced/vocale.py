"""Vocale (2022): developed flow under one of four wall conditions (Eqs. 12-21)."""

from functools import partial

from cases.case import Case
from cases.result import Result
from cases.stream import Stream, operating_stream
from reduced.correlations import hagenbach_factor, vocale_friction, vocale_nusselt
from reduced.network import network_result
from reduced.validity import outside_correlation, require_uniform_load


def solve(case: Case) -> Result:
    require_uniform_load(case)
    geometry, boundary = case.geometry, case.models.get("vocale", {}).get("boundary", "H1,4")
    stream = operating_stream(case, partial(_channel_drop, case))
    nusselt = vocale_nusselt(geometry.side_ratio, boundary)
    film = nusselt * stream.properties.conductivity / geometry.hydraulic_diameter
    sides = geometry.channel_width, geometry.channel_height
    one_wall = boundary.endswith("1L")
    heated_perimeter = max(sides) if one_wall else 2 * sum(sides)
    warnings = []
    if one_wall and geometry.aspect_ratio > 1:
        warnings.append(
            outside_correlation(
                f"{boundary} heats one long wall, but the floor is the short wall here: "
                f"the aspect ratio is {geometry.aspect_ratio:.3g} (limit 1)"
            )
        )
    return network_result(
        "vocale",
        case,
        stream,
        channel_drop=_channel_drop(case, stream),
        nusselt=nusselt,
        convection=1 / (film * heated_perimeter * geometry.length * geometry.channels),
        warnings=warnings,
    )


def _channel_drop(case: Case, stream: Stream) -> float:
    """The balance whose root is Eq. 15, less the minor losses, which every model adds."""
    geometry = case.geometry
    darcy = vocale_friction(geometry.side_ratio) / stream.reynolds
    heads = darcy * geometry.length / geometry.hydraulic_diameter
    return (heads + hagenbach_factor(geometry.side_ratio)) * stream.dynamic_pressure
