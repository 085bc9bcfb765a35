"""The duct solver against published tables and exact limits."""

import math

import numpy as np
import pytest

import microsink

# Vocale (2022), Table 2, the columns from the literature: H2,1L; H2,4; H1,1L; H1,4.
VOCALE = {
    0.1: (4.558, 2.907, 4.820, 6.785),
    0.125: (4.471, 2.909, 4.700, 6.49),
    0.2: (4.233, 2.922, 4.380, 5.738),
    0.25: (4.089, 2.935, 4.196, 5.331),
    1 / 3: (3.87, 2.964, 3.931, 4.795),
    0.5: (3.494, 3.022, 3.513, 4.123),
    2 / 3: (3.179, 3.064, 3.186, 3.79),
    0.75: (3.041, 3.077, 3.044, 3.701),
    5 / 6: (2.913, 3.085, 2.913, 3.6453),
    1: (2.686, 3.091, 2.686, 3.608),
}
# Shah and London (1978): f Re, Nu H1, Nu T and the peak velocity.
DEVELOPED = {
    1: (14.22708, 3.608, 2.9775, 2.0963),
    0.5: (15.54806, 4.123, 3.3923, 1.9918),
    0.25: (18.23278, 5.331, 4.4405, 1.7737),
    0.2: (19.07050, 5.738, 4.8283, 1.7150),
    0.125: (20.58464, 6.490, 5.5937, 1.6283),
}
ENTRANCE = {
    1: (11.565, 8.509, 6.803, 5.515, 4.351, 3.843),
    4: (13.114, 9.820, 8.016, 6.713, 5.712, 5.429),
    10: (14.286, 10.841, 8.992, 7.726, 6.941, 6.812),
}


@pytest.mark.parametrize("ratio", VOCALE)
def test_vocale_table_2(ratio):
    one, four = microsink.duct_flow(ratio, "floor"), microsink.duct_flow(ratio)
    found = [duct.nusselt(condition) for condition in ("H2", "H1") for duct in (one, four)]
    assert found == pytest.approx(VOCALE[ratio], rel=0.002)


@pytest.mark.parametrize("ratio", DEVELOPED)
def test_developed_flow(ratio):
    duct = microsink.duct_flow(ratio)
    found = duct.friction, duct.nusselt("H1"), duct.nusselt("T"), duct.peak_velocity
    assert found == pytest.approx(DEVELOPED[ratio], rel=2e-4)


@pytest.mark.parametrize("ratio", ENTRANCE)
def test_thermal_entrance(ratio):
    found = microsink.duct_flow(ratio).local_nusselt([0.001, 0.0025, 0.005, 0.01, 0.025, 0.05])
    assert found == pytest.approx(ENTRANCE[ratio], rel=0.001)


def test_a_very_wide_duct_is_a_pair_of_plates():
    both, one = microsink.duct_flow(1e-4, ["floor", "lid"]), microsink.duct_flow(1e-4, "lid")
    assert (both.friction, both.peak_velocity) == pytest.approx((24, 1.5), rel=1e-3)
    assert (both.nusselt("H1"), one.nusselt("H1")) == pytest.approx((140 / 17, 70 / 13), rel=1e-3)
    assert (both.nusselt("T"), one.nusselt("T")) == pytest.approx((7.5407, 4.8607), rel=1e-3)
    lengths = both.thermal_entrance_length("T"), both.thermal_entrance_length("H1")
    assert lengths == pytest.approx((0.00797, 0.01154), rel=0.003)  # Shah and London's


@pytest.mark.parametrize("condition", ["T", "H1", "H2"])
def test_the_entrance_ends_in_the_developed_value(condition):
    duct = microsink.duct_flow(2, ["floor", "left", "right"])
    assert duct.local_nusselt(1e3, condition) == pytest.approx(duct.nusselt(condition), rel=1e-8)


def test_a_duct_turned_on_its_side_is_the_same():
    upright = microsink.duct_flow(3, ["floor", "left"])
    turned = microsink.duct_flow(1 / 3, ["right", "lid"])
    for condition in "H1", "H2":
        assert upright.nusselt(condition) == pytest.approx(turned.nusselt(condition), rel=1e-8)


@pytest.mark.parametrize(
    ("call", "key"),
    [
        (lambda: microsink.duct_flow(0), "aspect_ratio"),
        (lambda: microsink.duct_flow(math.nan), "aspect_ratio"),
        (lambda: microsink.duct_flow("2"), "aspect_ratio"),
        (lambda: microsink.duct_flow(2, []), "heated"),
        (lambda: microsink.duct_flow(2, "top"), "heated"),
        (lambda: microsink.duct_flow(2).nusselt("H3"), "condition"),
        (lambda: microsink.duct_flow(2).local_nusselt([0.1, 0.0]), "distance"),
    ],
)
def test_bad_input_is_named(call, key):
    with pytest.raises(microsink.CaseError, match=f"^{key}:"):
        call()


@pytest.mark.parametrize("aspect", [0.5, 1, 4])
def test_three_heated_walls_against_the_double_sine_series(aspect):
    """The velocity's modes vanish on the lid, and the temperature's are level there."""
    height, width = (1 + aspect) / 2, (1 + 1 / aspect) / 2
    odd = np.arange(1, 400, 2) * np.pi
    y, level, z = odd[:, None] / height, odd[:, None] / (2 * height), odd / width
    velocity = 1 / (y * z * (y**2 + z**2))
    velocity /= (velocity * 4 / (y * z)).sum()  # to a flow of one
    overlap = np.sin(level * height) * y.T / (y.T**2 - level**2)
    excess = ((overlap @ velocity) ** 2 * width / height / (level**2 + z**2)).sum()
    found = microsink.duct_flow(aspect, ["floor", "left", "right"]).nusselt("H1")
    assert found == pytest.approx(1 / ((2 * height + width) * excess), rel=1e-5)
