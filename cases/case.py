"""The case: one heat sink, its coolant and its load. Frozen, in SI, and checked on reading.

Axes: x along the flow from the inlet, y up from the heated face, z across the flow.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cases.coolant import Coolant
from cases.heat import Heat

FlowKind = Literal[
    "velocity", "reynolds", "flow_rate", "mass_flow", "pressure_drop", "pumping_power", "pump_curve"
]
PUMP_KINDS = ("pressure_drop", "pumping_power", "pump_curve")  # these leave the flow rate open


@dataclass(frozen=True)
class Geometry:
    length: float
    channels: float  # whole wherever the load is not uniform
    channel_width: float
    fin_width: float
    channel_height: float
    base_thickness: float
    cover_thickness: float = 0.0

    @property
    def pitch(self) -> float:
        return self.channel_width + self.fin_width

    @property
    def width(self) -> float:
        return self.channels * self.pitch

    @property
    def total_height(self) -> float:
        return self.base_thickness + self.channel_height + self.cover_thickness

    @property
    def aspect_ratio(self) -> float:
        return self.channel_height / self.channel_width

    @property
    def side_ratio(self) -> float:
        """The channel's short side over its long side."""
        return min(self.aspect_ratio, 1 / self.aspect_ratio)

    @property
    def width_ratio(self) -> float:
        return self.channel_width / self.pitch

    @property
    def hydraulic_diameter(self) -> float:
        return 2 / (1 / self.channel_width + 1 / self.channel_height)

    @property
    def flow_area(self) -> float:
        """The cross-section of all channels together."""
        return self.channels * self.channel_width * self.channel_height

    @property
    def base_area(self) -> float:
        return self.length * self.width


@dataclass(frozen=True)
class Solid:
    conductivity: float
    density: float | None = None  # with specific_heat, always given in a transient case
    specific_heat: float | None = None
    name: str | None = None


@dataclass(frozen=True)
class Flow:
    kind: FlowKind
    value: float = 0.0  # of the key that `kind` names; unused for a pump curve
    pump_curve: tuple[tuple[float, float], ...] = ()  # flow rate rising, pressure not
    developed: bool = False
    minor_loss: float = 0.0


@dataclass(frozen=True)
class Transient:
    """A step from cold at t = 0 or, with `interval`, the power trace played from cold."""

    times: tuple[float, ...] = ()  # rising; the maps are kept at these times
    interval: float | None = None  # how long each row of the trace lasts
    tolerance: float = 1e-3  # of one time step, relative to the peak rise


@dataclass(frozen=True)
class Optimization:
    """The `[optimize]` table. Keys are dotted case keys or, in `limits`, also result keys."""

    objective: tuple[str, ...]
    vary: Mapping[str, tuple[float, float]]
    limits: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)
    model: str | None = None
    method: str | None = None
    starts: tuple[Mapping[str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    geometry: Geometry
    solid: Solid
    coolant: Coolant
    flow: Flow
    heat: Heat
    transient: Transient | None = None
    models: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    optimize: Optimization | None = None
    # The dotted keys as they were given, in SI. Empty in a copy made by `dataclasses.replace`.
    given: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """A copy with dotted keys set, each dropping its alternatives, and checked anew.

        None removes a key or a whole table.
        """
        from cases.build import build_case
        from cases.settings import changed

        return build_case(changed(self._settings(), changes))

    def to_dict(self) -> dict[str, Any]:
        """The whole case in SI as plain JSON data, enough to load and run it again anywhere.

        The tables hold the keys as given. `derived` adds what follows from them, and is not read.
        """
        from cases.keys import derived_values
        from cases.settings import to_tables

        return to_tables(self._settings()) | {"derived": derived_values(self)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case):
            return NotImplemented
        return self is other or (bool(self.given) and self.given == other.given)

    def _settings(self) -> dict[str, Any]:
        if not self.given:
            raise TypeError("this needs a case that was made by `load` or `Case.replace`")
        return self.given
