"""Steering the 3D flow to the case's operating point, with a rough law for its pressure drop.

The law is calibrated on the field in every iteration, so it has no part in the result.
"""

from cases.case import Case
from cases.stream import Stream, developed_drop, operating_stream


def rough_drop(case: Case, stream: Stream) -> float:
    """Developed friction, and about one velocity head."""
    return developed_drop(case, stream) + stream.dynamic_pressure


def meet_pump(case: Case, calibration: float = 1.0) -> Stream:
    """The operating point, if the drop is so many times the rough one."""
    calibration = max(calibration, 0.05)  # a first iterate's pressure can be anything
    return operating_stream(case, lambda stream: calibration * rough_drop(case, stream))


def mass_flux(case: Case, stream: Stream) -> float:
    return stream.mass_flow / case.geometry.flow_area


def rescaling(case: Case, stream: Stream, old_case: Case, old: Stream) -> tuple[float, float]:
    """The factors on density times velocity, and on density times pressure, from an old stream."""
    denser = stream.properties.density / old.properties.density
    faster = mass_flux(case, stream) / mass_flux(old_case, old)
    return faster, denser * rough_drop(case, stream) / rough_drop(old_case, old)
