"""Seeded random laminar designs, as the data that `microsink.load` takes."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

# Density, viscosity, conductivity and specific heat, held constant.
COOLANTS = {
    "water": (997.0, 8.55e-4, 0.613, 4179.0),
    "glycol": (1060.0, 3.0e-3, 0.39, 3330.0),
    "dielectric": (1680.0, 6.4e-4, 0.057, 1100.0),
    "air": (1.16, 1.85e-5, 0.0263, 1007.0),
}
# Each is drawn evenly in its logarithm.
RANGES = {
    "aspect_ratio": (1.0, 15.0),
    "reynolds": (30.0, 1500.0),
    "diameters_long": (10.0, 500.0),
    "channel_width": (50e-6, 1e-3),
    "fin_over_channel": (0.25, 2.0),  # this and the next two in channel widths
    "base_over_channel": (0.3, 10.0),
    "cover_over_channel": (0.3, 5.0),  # half of the designs have none
    "solid_conductivity": (20.0, 400.0),
}
CHANNELS = 40
OUTLET_RISE = 5.0  # kelvin


def designs(
    count: int, seed: int, coolants: dict = COOLANTS, **ranges: tuple[float, float]
) -> list[dict]:
    """The first designs of a seed's sequence. Keywords replace entries of RANGES."""
    return list(islice(_sequence(np.random.default_rng(seed), coolants, RANGES | ranges), count))


def hot_spot_designs(count: int, seed: int) -> list[dict]:
    """Sinks of 6 to 30 channels under one to three sources, each 4% to 60% of the base's sides."""
    random = np.random.default_rng([seed, 1])
    found = designs(count, seed, diameters_long=(10.0, 100.0))
    for design in found:
        geometry = design["geometry"]
        geometry["channels"] = int(random.integers(6, 31))
        pitch = geometry["channel_width"] + geometry["fin_width"]
        base = np.array([geometry["length"], geometry["channels"] * pitch])
        sources = []
        for number in range(random.integers(1, 4)):
            size = base * np.exp(random.uniform(np.log(0.04), np.log(0.6), 2))
            center = random.uniform(size / 2, base - size / 2)
            power = design["heat"]["power"] * random.uniform(0.02, 0.2)
            place = {"center": center.tolist(), "size": size.tolist()}
            sources.append({"name": f"source {number + 1}", "power": power, **place})
        design["heat"] = {"sources": sources}
    return found


def _sequence(random: np.random.Generator, coolants: dict, ranges: dict) -> Iterator[dict]:
    while True:
        drawn = {key: float(np.exp(random.uniform(*np.log(ends)))) for key, ends in ranges.items()}
        coolant = list(coolants.values())[random.integers(len(coolants))]
        density, viscosity, conductivity, specific_heat = coolant
        width = drawn["channel_width"]
        height = width * drawn["aspect_ratio"]
        diameter = 2 * width * height / (width + height)
        mass_flow = drawn["reynolds"] * viscosity / diameter * width * height * CHANNELS
        yield {
            "geometry": {
                "length": diameter * drawn["diameters_long"],
                "channels": CHANNELS,
                "channel_width": width,
                "channel_height": height,
                "fin_width": width * drawn["fin_over_channel"],
                "base_thickness": width * drawn["base_over_channel"],
                "cover_thickness": width * drawn["cover_over_channel"] * int(random.integers(2)),
            },
            "solid": {"conductivity": drawn["solid_conductivity"]},
            "coolant": {
                "inlet_temperature": 300.0,
                "density": density,
                "viscosity": viscosity,
                "conductivity": conductivity,
                "specific_heat": specific_heat,
            },
            "flow": {"reynolds": drawn["reynolds"]},
            "heat": {"power": OUTLET_RISE * mass_flow * specific_heat},
        }
