import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matrix_frame import MatrixFrame, example_frame
from pytest import approx

import cwmodels as cw


def between(low, high):
    return st.floats(low, high)


@given(st.data())
def test_generated_walls_match_an_independent_stiffness_matrix(data):
    def draw(strategy, count=None):
        return data.draw(
            strategy if count is None else st.lists(strategy, min_size=count, max_size=count)
        )

    piers, stories = draw(st.integers(1, 4)), draw(st.integers(1, 7))
    heights, spans = draw(between(100, 200), stories), draw(between(40, 120), piers - 1)
    lengths = [
        draw(between(60, 240), stories)
        if p in (0, piers - 1)
        else [draw(between(60, 240))] * stories
        for p in range(piers)
    ]
    pier_factors, beam_factors = (tuple(draw(between(0.05, 1), 3)) for _ in range(2))
    depth, per_floor, tied = draw(between(16, 48)), draw(st.integers(1, 2)), draw(st.booleans())
    pinned, pattern = piers > 1 and draw(st.booleans()), np.array(draw(between(0.1, 1), stories))
    basement, backstay = draw(st.integers(0, stories - 1)), draw(between(10, 1e5))
    pattern[:basement] = 0
    springs = [
        (
            draw(st.none() | between(1e3, 1e5)),
            None if pinned else draw(st.none() | between(1e7, 1e9)),
        )
        for _ in range(piers)
    ]
    sections = {
        f"p{p}s{s}": {"shape": "rectangle", "length": length, "thickness": 16, "concrete": "c"}
        for p, own in enumerate(lengths)
        for s, length in enumerate(own)
    }
    wall = cw.Wall(
        units="US",
        base="pinned" if pinned else "fixed",
        stories={
            "count": stories,
            "height": heights,
            "below_ground": basement,
            "backstay": backstay,
        },
        concrete={"c": {"fc": 5, "ec": 4200}},
        section=sections
        | {"b": {"shape": "conventional-beam", "width": 14, "depth": depth, "concrete": "c"}},
        pier=[
            {
                "section": [f"p{p}s{s}" for s in range(stories)],
                "gravity": 40,
                "vertical_spring": rise,
                "rotational_spring": turn and f"{turn!r} kip-in/rad",
            }
            for p, (rise, turn) in enumerate(springs)
        ],
        bay=[{"span": span, "section": "b", "per_floor": per_floor} for span in spans],
        loading={"pattern": pattern, "diaphragm": tied},
    )
    frame = cw.ElasticBuilder(
        lambda m: cw.Factors(*(beam_factors if m.beam else pier_factors))
    ).build(wall)
    result = cw.static(frame, 100)
    matrix = MatrixFrame(
        heights,
        lengths,
        16,
        spans,
        (depth, 14),
        4200,
        pier_factors,
        beam_factors,
        per_floor,
        pinned,
        tied,
        basement,
        backstay,
        springs,
    )
    stiffness, coupling = matrix.under(pattern / pattern.sum())
    assert result.stiffness == approx(stiffness, rel=1e-5)
    assert result.degree_of_coupling == approx(coupling, abs=1e-5)
    base = result.piers.query("story == 1")
    held = result.backstay_force or 0.0
    assert base["shear"].sum() + held == approx(100, rel=1e-5)
    if basement:
        lateral = held - cw.static(frame, 0).backstay_force
        assert lateral == approx(100 * matrix.backstay_force(pattern / pattern.sum()), rel=1e-5)
    assert base["axial_force"].sum() == approx(-40 * piers * stories, rel=1e-5)


def test_a_diagonal_beam_yields_at_the_aci_shear(wall):
    result = cw.first_yield(cw.ElasticBuilder("A").build(wall))
    worst = result.beams.loc[result.beams["shear"].idxmax()]
    assert worst["shear"] == approx(2 * 4 * 60 * math.sin(math.radians(19)))
    assert result.first_yield == f"bay 1, floor {worst['floor']:.0f}"
    assert result.yield_drift_pct == approx(100 * result.yield_base_shear / result.stiffness / 864)
    assert result.stiffness == approx(example_frame().under(np.arange(1, 7) / 21)[0])


def test_a_single_pier_yields_at_its_zero_load_yield_moment(single):
    result = cw.first_yield(cw.ElasticBuilder("F").build(single))
    moment = cw.section_analysis(single, axial_load=0).yield_moment
    assert result.yield_base_shear * 13 / 18 * 72 == approx(moment)  # 72 ft high
    assert (result.first_yield, result.degree_of_coupling) == ("pier 1, story 1", 0)


def test_control_height_between_floors_follows_the_cantilever_curve(single):
    wall = single.replace({"loading.pattern": [0, 0, 0, 0, 0, 1], "loading.control_height": 500})
    ei, ga = 57 * 5000**0.5 * 18 * 144**3 / 12, 57 * 5000**0.5 * 18 * 144 / 3
    flexibility = 500**2 * (3 * 864 - 500) / (6 * ei) + 500 / ga
    assert cw.static(cw.ElasticBuilder("gross").build(wall), 1).stiffness == approx(1 / flexibility)


def test_a_dropped_beam_equals_a_floor_at_its_level(wall):
    one = {"stories.count": 1, "stories.height": 144, "bay.drop": 18}
    two = {
        "stories.count": 2,
        "stories.height": [126, 18],
        "bay.section": ["link", "none"],
        "loading.pattern": [0, 1],
    }
    a, b = (
        cw.static(cw.ElasticBuilder("A").build(wall.replace(changes)), 1) for changes in (one, two)
    )
    assert a.stiffness == approx(b.stiffness)


@pytest.mark.parametrize("name", ["turgeon-cw1", "ozselcuk-1c", "eljadei-100"])
def test_us_and_si_give_the_same_physical_answer(name):
    us = cw.load(name)
    a, b = cw.compare_cases(us), cw.compare_cases(us.in_units("SI"))
    assert list(b["yield_drift_pct"]) == approx(list(a["yield_drift_pct"]), rel=1e-6)
    assert list(b["yield_base_shear"]) == approx(list(a["yield_base_shear"] * 4.448222), rel=1e-6)
    assert list(b["stiffness"]) == approx(list(a["stiffness"] * 4.448222 / 25.4), rel=1e-6)


def test_load_to_the_left_mirrors_the_wall():
    wall = cw.load("eljadei-100")
    mirrored = wall.replace(
        {"pier": [{**p, "mirror": not p.get("mirror")} for p in wall.to_dict()["pier"][::-1]]}
    )
    left = cw.first_yield(cw.ElasticBuilder("C").build(wall), direction=-1)
    right = cw.first_yield(cw.ElasticBuilder("C").build(mirrored))
    assert (left.stiffness, left.yield_base_shear) == approx(
        (right.stiffness, right.yield_base_shear)
    )
    assert left.stiffness != approx(
        cw.first_yield(cw.ElasticBuilder("C").build(wall)).stiffness, rel=0.01
    )


def test_frames_are_data_and_may_be_analysed_in_any_order_from_any_thread(wall, cw1):
    frames = [cw.ElasticBuilder(case).build(each) for each in (wall, cw1) for case in "AF"]
    expected = [cw.first_yield(frame).stiffness for frame in frames]
    copies = pickle.loads(pickle.dumps(frames))[::-1] * 4
    with ThreadPoolExecutor(4) as pool:
        assert [r.stiffness for r in pool.map(cw.first_yield, copies)] == expected[::-1] * 4


def test_a_wall_without_bars_has_a_stiffness_but_no_yield(wall):
    bare = wall.replace({"section.link.diagonal": None})
    row = cw.compare_cases(bare, ["A"]).iloc[0]
    assert row["stiffness"] == approx(cw.compare_cases(wall, ["A"])["stiffness"][0])
    assert row["yield_base_shear"] is None
    with pytest.raises(cw.InputError, match=r"Add `diagonal` to section\.link"):
        cw.first_yield(cw.ElasticBuilder("A").build(bare))


def test_periods_and_cqc_match_the_independent_modes(wall):
    omega, roof, shear = example_frame().modes(900 / 386.0886)
    frame = cw.ElasticBuilder("A").build(wall)
    modes = cw.modal(frame, 100)
    assert modes.periods == approx(2 * np.pi / omega, rel=1e-5)
    assert modes.mass_participation.sum() == approx(1)
    spectrum = cw.DesignSpectrum(1.0, 0.6)
    displacement = spectrum(2 * np.pi / omega) * 386.0886 / omega**2
    result = cw.response_spectrum(frame, spectrum, damping=1e-4)  # CQC is then SRSS
    assert result.peak_roof_displacement == approx(np.linalg.norm(roof * displacement), rel=1e-4)
    assert result.peak_base_shear == approx(np.linalg.norm(shear * displacement), rel=1e-4)


def test_cqc_correlation_is_der_kiureghians():
    from cwmodels.analysis.elastic.modal_peaks import cqc

    # At a frequency ratio of 0.9 and 5% damping the coefficient is 0.473.
    assert cqc(np.array([1.0, 1.0]), np.array([1.0, 0.9]), 0.05) ** 2 == approx(
        2 + 2 * 0.473, abs=1e-3
    )


def test_flexible_arms_equal_a_beam_that_is_softer_in_shear(wall):
    beam = wall.section["link"]
    span, inertia = wall.bay[0].span, beam.width * beam.depth**3 / 12
    give = ((span + 144) ** 3 - span**3) / (12 * 20 * inertia)  # times 1 / Ec
    own = span / (0.4 * beam.width * beam.depth / 1.2)
    softer = cw.stiffness_case("gross").replace(beam_shear=own / (own + give))
    bent, same = (
        cw.static(builder.build(wall), 100)
        for builder in (cw.ElasticBuilder("gross", arm_stiffness=20), cw.ElasticBuilder(softer))
    )
    assert bent.stiffness == approx(same.stiffness, rel=1e-6)
    assert bent.stiffness < 0.98 * cw.static(cw.ElasticBuilder("gross").build(wall), 100).stiffness
    with pytest.raises(cw.InputError, match="arm_stiffness"):
        cw.ElasticBuilder(arm_stiffness=0)
