"""The result of a model that is resistances in series, with one film coefficient throughout."""

from collections.abc import Iterable

import numpy as np

from cases.case import Case
from cases.cautions import Caution
from cases.result import Result, make_result
from cases.stream import Stream
from reduced.validity import broken_assumptions, entrance_lengths


def network_result(
    model: str,
    case: Case,
    stream: Stream,
    *,
    channel_drop: float,
    nusselt: float,
    convection: float,
    conduction: float = 0.0,
    warnings: Iterable[Caution] = (),
) -> Result:
    """The base lies `conduction` + `convection` (K/W) above a coolant that warms evenly."""
    power, inlet = case.heat.power, case.coolant.inlet_temperature
    over_coolant = power * (conduction + convection)
    wall_rise = stream.outlet_rise + power * convection
    hydrodynamic, thermal = entrance_lengths(case, stream)
    along = np.array([0.0, 1.0])  # every profile is a straight line
    return make_result(
        case,
        stream,
        channel_drop=channel_drop,
        peak_rise=over_coolant + stream.outlet_rise,
        mean_rise=over_coolant + stream.outlet_rise / 2,
        wall_rise=wall_rise,
        profiles={
            "x": along * case.geometry.length,
            "base_temperature": inlet + over_coolant + along * stream.outlet_rise,
            "coolant_temperature": inlet + along * stream.outlet_rise,
            "nusselt": [nusselt, nusselt],
            "pressure": [channel_drop, 0.0],
        },
        hydrodynamic_entrance_length=hydrodynamic,
        thermal_entrance_length=thermal,
        warnings=[*warnings, *broken_assumptions(model, case, stream, wall_rise)],
    )
