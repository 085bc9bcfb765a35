"""SI values in the units that engineers read."""

import math
from collections.abc import Iterable
from typing import NamedTuple

MISSING = "-"


class Unit(NamedTuple):
    symbol: str
    size: float = 1.0  # in SI
    zero: float = 0.0

    def of(self, value):  # type: ignore[no-untyped-def]  # a number or an array, and the same back
        return (value - self.zero) / self.size

    def number(self, value: float | None) -> str:
        if value is None:
            return MISSING
        # On a scale with an arbitrary zero, significant digits mean nothing.
        return f"{self.of(value):.2f}" if self.zero else digits(self.of(value))

    def text(self, value: float, significant: int = 4) -> str:
        """A dimension as one would type it: no trailing zeros."""
        return f"{trimmed(self.of(value), significant)} {self.symbol}"

    def bar(self, value: float, error: float) -> str:
        """An error bar to the last digit shown of its value, and no less than that digit."""
        shown = self.number(value)
        if "e" in shown or error == 0:
            return digits(error / self.size, 2)
        decimals = len(shown.partition(".")[2])
        return f"{max(error / self.size, 10**-decimals):.{decimals}f}"

    def label(self, quantity: str) -> str:
        return f"{quantity}, {self.symbol}" if self.symbol else quantity


CELSIUS = Unit("°C", zero=273.15)

# Each from the smallest unit to the largest.
LENGTH = (Unit("µm", 1e-6), Unit("mm", 1e-3))
TIME = (Unit("µs", 1e-6), Unit("ms", 1e-3), Unit("s"))
PRESSURE = (Unit("Pa"), Unit("kPa", 1e3))
POWER = (Unit("µW", 1e-6), Unit("mW", 1e-3), Unit("W"))
FLOW_RATE = (Unit("µL/min", 1e-9 / 60), Unit("mL/min", 1e-6 / 60), Unit("L/min", 1e-3 / 60))
VELOCITY = (Unit("mm/s", 1e-3), Unit("m/s"))


def best_unit(units: tuple[Unit, ...], values: Iterable[float | None]) -> Unit:
    """The largest unit in which the greatest of the values is at least 1."""
    greatest = max((abs(value) for value in values if value is not None), default=0.0) or 1.0
    return next((unit for unit in reversed(units) if greatest >= 0.9999 * unit.size), units[0])


def quantity(units: tuple[Unit, ...], value: float, significant: int = 4) -> str:
    return best_unit(units, [value]).text(value, significant)


def digits(value: float, significant: int = 4) -> str:
    """So many significant digits, with an exponent only where zeros would be hard to count."""
    if value == 0:
        return "0"
    exponent = math.floor(math.log10(abs(float(f"{value:.{significant}g}"))))
    if significant - 7 < exponent < 6:
        return f"{value:.{max(significant - 1 - exponent, 0)}f}"
    return f"{value:.{min(significant - 1, 2)}e}".replace("e-0", "e-").replace("e+0", "e")


def trimmed(value: float, significant: int = 4) -> str:
    """At most so many significant digits: no trailing zeros, and no exponent below a million."""
    return f"{float(f'{value:.{significant}g}'):g}"


def percent(fraction: float) -> str:
    return f"{fraction:+z.1%}" if abs(fraction) < 1 else f"{fraction:+.0%}"
