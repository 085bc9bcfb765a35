"""The four published models against their papers, and their correlations against the duct."""

import math

import ht
import numpy as np
import pytest

import microsink
from reduced import correlations
from reduced.conduction import spreading_resistance

# Tsai and Chein's Table 2: height, channels, width ratio; then kPa, m/s, Re and K/W.
TABLE_2 = [
    (360e-6, 40, 0.7, 12.6, 2.02, 557, 0.243),
    (360e-6, 80, 0.7, 18.4, 1.125, 184, 0.1687),
    (360e-6, 100, 0.7, 22.18, 0.915, 124, 0.1675),
    (180e-6, 80, 0.7, 29.1, 1.43, 197, 0.258),
    (180e-6, 100, 0.8, 28.86, 1.25, 161, 0.236),
]
CHIP = {"name": "chip", "power": 100.0, "size": [0.01, 0.01]}


def solve(name, model, changes=None):
    return microsink.solve(microsink.load(name, changes), model)


def messages(result, code):
    return " ".join(warning["message"] for warning in result.warnings if warning["code"] == code)


@pytest.mark.parametrize("row", TABLE_2)
def test_tsai_and_chein_table_2(row):
    keys = "geometry.channel_height", "geometry.channels", "geometry.width_ratio"
    result = solve("tsai-chein", "tsai-chein", dict(zip(keys, row, strict=False)))
    flow = result.pressure_drop / 1e3, result.velocity, result.reynolds
    assert flow == pytest.approx(row[3:6], rel=0.015)
    without_base = result.thermal_resistance - 100e-6 / (148 * 1e-4)  # the table has none
    assert without_base == pytest.approx(row[6], rel=0.03)


def test_a_tall_channel_holds_the_entrance_polynomials():
    case = microsink.load("wang", {"geometry.aspect_ratio": 19})
    result = microsink.solve(case, "tsai-chein")
    graetz_length = case.geometry.hydraulic_diameter * result.reynolds * case.coolant.inlet.prandtl
    # Eq. 12 at 10; at 19 it would be -4.9.
    assert result.thermal_entrance_length / graetz_length == pytest.approx(0.01841, rel=1e-3)
    assert "19 times its short side (limit 10)" in messages(result, "outside-correlation")


def test_a_wide_channel_has_its_own_three_wall_nusselt_number():
    result = solve("wang", "tsai-chein", {"geometry.aspect_ratio": 0.5, "flow.reynolds": 10})
    assert result.profiles["nusselt"][-1] == pytest.approx(3.146, rel=0.01)  # Shah and London's
    assert "0.5" in messages(result, "outside-correlation")


def test_rezania_worked_by_hand():
    channels, diameter = 1e-2 / 150e-6, 2 * 100e-6 * 1e-3 / 1.1e-3
    area, per_speed = channels * 1e-7, 48 * 769e-6 * 1e-2 / diameter**2
    speed = math.sqrt(0.01 / (area * per_speed))
    film = ht.Nu_laminar_rectangular_Shan_London(0.1) * 0.62 / diameter
    fin = math.sqrt(2 * film / (220 * 50e-6)) * 1e-3
    overall = 1 - (1 - math.tanh(fin) / fin) / 1.1
    convection = 1 / (overall * film * 2 * channels * 1.1e-3 * 1e-2)
    resistance = 100e-6 / (220 * 1e-4) + 1 / (999 * area * speed * 4178) + convection
    mass = 2702 * 1e-7 / 3
    result = solve("rezania", "rezania")
    found = result.velocity, result.thermal_resistance, result.mass, result.cost_performance
    assert found == pytest.approx((speed, resistance, mass, 1 / (resistance * mass)), rel=1e-6)


@pytest.mark.parametrize(
    ("boundary", "nusselt", "perimeter"),
    [("H1,4", 4.123, 2.4e-3), ("H2,4", 3.022, 2.4e-3), ("H1,1L", 3.513, 0.8e-3)],
)
def test_vocale_equations_15_and_21(boundary, nusselt, perimeter):
    changes = {"geometry.width": 9e-3, "models.vocale.boundary": boundary}  # 0.8 x 0.4 mm
    result = solve("vocale", "vocale", changes)
    diameter, heads = 1.6e-3 / 3, 2.5 + 1.38
    viscous = 62.19 * 1.75e-5 * 1e-2 / (2 * heads * 1.27 * diameter**2)
    speed = math.sqrt(viscous**2 + 2 * 400 / (heads * 1.27)) - viscous
    film = nusselt * 0.0246 / diameter
    resistance = (1 / (1.27 * speed * 0.32e-6 * 1005) + 1 / (film * 1e-2 * perimeter)) / 10
    found = result.velocity, result.thermal_resistance
    assert found == pytest.approx((speed, resistance), rel=0.004)
    assert not messages(result, "outside-correlation")


def test_vocale_says_when_the_floor_is_the_short_wall():
    result = solve("wang", "vocale", {"models.vocale.boundary": "H2,1L"})
    assert "the floor is the short wall" in messages(result, "outside-correlation")


@pytest.mark.parametrize("ratio", [0.01, 0.1, 0.3, 0.6, 1.0])
def test_the_polynomials_follow_the_duct_solver(ratio):
    four, one = microsink.duct_flow(ratio), microsink.duct_flow(ratio, "floor")
    three = microsink.duct_flow(1 / ratio, ["floor", "left", "right"])
    for condition in "H1", "H2":
        for walls, duct in (("4", four), ("1L", one)):
            found = correlations.vocale_nusselt(ratio, f"{condition},{walls}")
            assert found == pytest.approx(duct.nusselt(condition), rel=0.004)
    assert correlations.vocale_friction(ratio) == pytest.approx(4 * four.friction, rel=0.003)
    assert correlations.poiseuille_number(ratio) == pytest.approx(four.friction, rel=0.001)
    assert correlations.nusselt_isothermal(ratio) == pytest.approx(four.nusselt("T"), rel=0.005)
    assert correlations.nusselt_three_walls(ratio) == pytest.approx(three.nusselt(), rel=0.015)


@pytest.mark.parametrize(("ratio", "published"), [(1, 15.8), (0.5, 17.0), (0.2, 20.1)])
def test_apparent_friction(ratio, published):
    assert correlations.entrance_loss(ratio, 0.2) / 0.8 == pytest.approx(published, rel=0.02)


def test_yazawa_is_within_his_ten_percent_of_3d():
    result = solve("yazawa", "yazawa")
    assert result.peak_temperature_rise == pytest.approx(14.05, rel=0.1)
    chip = result.sources["chip"]
    assert result.mean_temperature_rise + 313.15 < chip["mean_temperature"]
    assert chip["mean_temperature"] < chip["peak_temperature"] == result.peak_temperature


def test_yazawa_step_starts_as_a_half_space_and_ends_steady():
    result = solve("yazawa-step", "yazawa", {"transient.times": [1e-6, 0.01, 0.1, 0.3, 1, 1e3]})
    first, *middle, last = result.transient["peak_temperature_rise"]
    assert first == pytest.approx(2e6 * math.sqrt(1e-6 / (math.pi * 398 * 8933 * 385)), rel=2e-3)
    assert middle == pytest.approx([3.07, 9.96, 14.9, 18.9], rel=0.1)  # in 3D
    assert last == pytest.approx(result.peak_temperature_rise, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "sources", "reason"),
    [
        ("tsai-chein", [CHIP], "uniform"),
        ("rezania", [CHIP], "uniform"),
        ("vocale", [CHIP], "uniform"),
        ("yazawa", [CHIP | {"center": [0.006, 0.01]}], "off centre by 20.0%"),
        ("yazawa", [CHIP, CHIP | {"name": "other"}], "2 rectangles"),
    ],
)
def test_a_model_declines_a_load_that_it_cannot_describe(model, sources, reason):
    with pytest.raises(microsink.NotApplicableError, match=reason):
        solve("yazawa", model, {"heat.sources": sources})


@pytest.mark.parametrize("model", ["section", "tsai-chein", "rezania", "vocale", "yazawa"])
class TestEveryModel:
    def test_no_heat(self, model):
        result = solve("wang", model, {"heat.power": 0})
        assert (result.peak_temperature_rise, result.thermal_resistance) == (0, None)

    def test_it_meets_a_pump_with_its_own_drop(self, model):
        result = solve("wang", model, {"flow.pumping_power": 0.2, "flow.minor_loss": 1.5})
        assert result.pumping_power == pytest.approx(0.2, rel=1e-9)

    def test_the_coolant_carries_the_heat_away(self, model):
        result = solve("wang", model)
        carried = 997 * result.flow_rate * 4179 * (result.profiles["coolant_temperature"][-1] - 293)
        assert carried == pytest.approx(100, rel=1e-6)
        assert len({len(profile) for profile in result.profiles.values()}) == 1
        assert result.profiles["pressure"][0] == pytest.approx(result.pressure_drop)
        assert np.all(np.diff(result.profiles["pressure"]) < 0)


@pytest.mark.parametrize("side", [0.1, 0.25, 0.4, 0.6])
@pytest.mark.parametrize("thickness", [0.1, 0.5])
@pytest.mark.parametrize("film", [0.1, 2, 20])
def test_the_mean_spreading_resistance_follows_the_exact_series(side, thickness, film):
    """A centred square source on a plate of unit side and conductivity, as a cosine series."""
    order = np.arange(300)
    weights = np.where(order, 2, 1) * np.sinc(order * side) ** 2
    wave = 2 * np.pi * np.hypot.outer(order, order).ravel()[1:]
    depth = np.tanh(wave * thickness)
    response = (wave + film * depth) / (wave * (wave * depth + film))
    exact = np.outer(weights, weights).ravel()[1:] @ response
    _, mean = spreading_resistance(1, side**2, thickness, 1, 1 / film)
    assert mean == pytest.approx(exact, rel=0.1)
