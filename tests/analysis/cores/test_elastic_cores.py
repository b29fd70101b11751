"""Elastic cores against closed forms, shell models and statics."""

import json
import math
import tomllib

import numpy as np
import pytest
from conftest import INPUTS
from core_forms import E, G, as_core, bare_core, box, gross
from pytest import approx

import cwmodels as cw

GRAVITY = 9806.65  # mm/s²
SIDE = 4000
BOX_INERTIA = 2 / 3 * SIDE**3 * 200  # thin-walled
BOX_AREA = 4 * SIDE * 200


@pytest.mark.parametrize("name", ["box-and-I", "two-channel-20", "core-42"])
def test_periods_and_stiffness_match_the_shell_references(shared_cores, name):
    core = cw.load(shared_cores / f"{name}.toml")
    shells = tomllib.loads((shared_cores / f"{name}.reference.toml").read_text())
    modes = cw.modal(gross(core))
    assert modes.periods == approx(shells["periods_s"], rel=0.05)
    assert modes.directions == shells["directions"]
    shares = modes.modes[["energy_x", "energy_y", "energy_twist"]].to_numpy()
    assert shares == approx(np.array(shells["kinetic_energy_shares_x_y_twist"]), abs=0.1)

    at_roof = gross(core.replace({"loading.pattern": [0] * (core.stories.count - 1) + [1]}))
    *_, twist = (value for key, value in shells.items() if key.startswith("roof_"))
    assert cw.static(at_roof, 1).twist_stiffness == approx(1 / twist, rel=0.12)


SHELLS = json.loads((INPUTS / "cores" / "shells.json").read_text())


@pytest.mark.parametrize("name", sorted(SHELLS.keys() - {"about"}))
def test_more_plans_match_our_own_shell_models(name):
    """benchmarks/core_shells.py made the expected values."""
    core = cw.load(INPUTS / "cores" / f"{name}.toml")
    shells = SHELLS[name]
    assert cw.modal(gross(core)).periods == approx(shells["periods"], rel=0.05)
    at_roof = gross(core.replace({"loading.pattern": [0] * (core.stories.count - 1) + [1]}))
    assert cw.static(at_roof, 1).twist_stiffness == approx(shells["twist_stiffness"], rel=0.12)


def test_an_open_channel_twists_as_vlasov_says():
    b, h, t, height = 3100, 7000, 450, 72_000
    channel = [[b, h / 2], [0, h / 2], [0, -h / 2], [b, -h / 2]]
    core = bare_core([channel], height=3600, thickness=t)
    warping = t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h)
    torsion = (2 * b + h) * t**3 / 3
    k = math.sqrt(G * torsion / (E * warping))
    twist = 1e6 * (height - math.tanh(k * height) / k) / (G * torsion)  # for 1 kN·m
    assert cw.static(gross(core), 0, torque=1).roof_twist == approx(twist, rel=0.01)


def test_a_channel_does_not_twist_under_load_through_its_shear_centre():
    b, h = 3000, 6000
    channel = [[b, h / 2], [0, h / 2], [0, -h / 2], [b, -h / 2]]

    def twist(x):
        core = bare_core([channel], floors={"mass_centre": [x, 0]})
        return cw.static(gross(core), 100, angle=90).roof_twist

    assert twist(0) > 0  # to the right of the shear centre, load along y turns it anticlockwise
    assert abs(twist(-3 * b**2 / (6 * b + h))) < 0.02 * twist(0)


def test_a_box_twists_as_bredt_says():
    core = bare_core([box(SIDE, SIDE)])
    bredt = SIDE**3 * 200 + 4 * SIDE * 200**3 / 3
    assert cw.static(gross(core), 1).twist_stiffness == approx(G * bredt / 60_000 / 1e6, rel=0.015)


@pytest.mark.parametrize(("stories", "angle"), [(20, 0), (20, 37), (2, 90)])
def test_a_box_bends_as_a_timoshenko_beam(stories, angle):
    height = 3000 * stories
    flexibility = height**3 / (3 * E * BOX_INERTIA) + height / (G * 2 * SIDE * 200)
    result = cw.static(gross(bare_core([box(SIDE, SIDE)], stories)), 1, angle=angle)
    assert result.stiffness == approx(1 / flexibility / 1000, rel=0.03)


def test_a_cases_factors_are_those_of_the_whole_pier():
    """Flexure acts on the box's EI and axial on its EA, although its legs stretch in both."""
    core = bare_core([box(SIDE, SIDE)], each_pier={"gravity": [0] * 19 + [5000]})
    case = cw.stiffness_case(lambda _: cw.Factors(flexure=0.3, shear=10, axial=0.8))
    frame = cw.ElasticBuilder(case).build(core)
    result = cw.static(frame, 100)
    assert result.stiffness == approx(3 * 0.3 * E * BOX_INERTIA / 60_000**3 / 1000, rel=0.01)
    assert result.piers["axial_force"].to_numpy() == approx(-5000)

    from cwmodels.analysis.recording.recorder import under_gravity

    with under_gravity(frame) as (stepper, _):
        shortening = -25.4 * stepper.ops.nodeDisp(frame.segments[-1][0].ends[1], 3)
    assert shortening == approx(5e6 * 60_000 / (0.8 * E * BOX_AREA), rel=1e-6)


def test_two_channels_are_as_stiff_as_their_plane_wall_under_a_cracked_case(small_core):
    channels = [
        [[s * 800, 2000], [s * 3200, 2000], [s * 3200, -2000], [s * 800, -2000]] for s in (-1, 1)
    ]
    core = small_core.replace(
        {
            "stories.count": 16,
            "stories.mass_centre": [0, 0],
            "pier": [{"path": path, "section": "wall", "gravity": 500} for path in channels],
            "beam": [{"ends": [[-800, y], [800, y]], "section": "link"} for y in (2000, -2000)],
        }
    )
    for case in ("B2", "nzs-95-mu6"):
        in_plan, in_plane = (
            cw.compare_cases(w, [case]).iloc[0] for w in (core, cw.plane_wall(core))
        )
        assert in_plan["stiffness"] == approx(in_plane["stiffness"], rel=0.08)
        assert in_plan["degree_of_coupling"] == approx(in_plane["degree_of_coupling"], abs=0.02)


@pytest.mark.parametrize("case", ["gross", "F", "nzs-95-mu6"])
@pytest.mark.parametrize("angle", [0, 125])
def test_the_piers_and_the_legs_balance_the_loads(small_core, case, angle):
    result = cw.static(cw.ElasticBuilder(case).build(small_core), 1000, angle=angle, torque=700)
    base = result.piers.query("story == 1")
    legs = result.legs.query("story == 1")
    assert base["shear"].sum() == approx(1000)
    assert base["shear_across"].sum() == approx(0, abs=1e-3)
    assert legs.groupby("pier")["axial_force"].sum().to_numpy() == approx(base["axial_force"])
    assert base["axial_force"].sum() == approx(-4 * 2000)

    # The piers' centroids, in metres from the mass centre, along and across the load.
    channel = (-3.2 + 2 * 2.4 * 1.2 / 8.8, 0.0)
    ell = (3.4 - 2.6 * 1.3 / 5.6, 2.0 - 3.0 * 1.5 / 5.6)
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    x, y = np.array([[cosine, sine], [-sine, cosine]]) @ (np.array([channel, ell]) - (0.3, 0.4)).T
    lifted = base["axial_force"].to_numpy() + 4 * np.array([1200, 800])
    assert base["moment"].sum() - lifted @ x == approx(1000 * 3.3 * 30 / 10)
    assert base["moment_across"].sum() - lifted @ y == approx(0, abs=1e-2)
    assert base["torque"].sum() + base["shear_across"] @ x - base["shear"] @ y == approx(700)
    assert abs(result.beams["shear"].sum()) == approx(abs(lifted[0]))


def one_story_box(**floors):
    """A stiff roof on a box has three modes, each with a closed form."""
    floors = {"weight": 20_000, "mass_centre": [0, 0], "gyration_radius": 6000} | floors
    return bare_core([box(SIDE, SIDE)], 1, 9000, floors=floors, seismic={"sds": 1, "sd1": 2})


def test_a_square_core_has_one_mode_in_each_direction():
    frame = gross(one_story_box())
    unit = cw.static(frame, 1)
    mass = 20_000 / GRAVITY
    sway = 2 * math.pi * math.sqrt(mass / unit.stiffness)
    twist = 2 * math.pi * math.sqrt(mass * 6000**2 / (1000 * unit.twist_stiffness))
    modes = cw.modal(frame)
    assert modes.periods == approx([twist, sway, sway])
    assert modes.directions == ["twist", "x", "y"]
    assert modes.mass_participation == approx([0, 1, 0], abs=1e-9)
    assert modes.mass_participation_across == approx([0, 0, 1], abs=1e-9)
    assert modes.mass_participation_twist == approx([1, 0, 0], abs=1e-9)


def test_p_delta_softens_the_sway_and_the_twist():
    frame = gross(one_story_box())
    unit = cw.static(frame, 1)
    leaning = 20_000 / 9000
    kept = np.array(
        [1 - leaning * 6000**2 / (1000 * unit.twist_stiffness), 1 - leaning / unit.stiffness]
    )
    ratios = cw.modal(frame).periods[:2] / cw.modal(frame, p_delta=True).periods[:2]
    assert 1 - ratios**2 == approx(1 - kept, rel=1e-4)


def test_p_delta_acts_at_the_centre_of_the_weight_above():
    """Against the stiffness matrix of the floors, less each weight's own P-delta in each story."""
    centres = [[0, 0], [5000, 2000]]
    weights = [30_000, 60_000]
    floors = {"weight": weights, "mass_centre": centres, "gyration_radius": 5000}
    frame = gross(bare_core([box(SIDE, 3000)], 2, 9000, floors=floors))
    from cwmodels.analysis.eigen import Eigen
    from cwmodels.analysis.recording.recorder import under_gravity

    with under_gravity(frame) as (stepper, _):
        eigen = Eigen.solve(stepper, 6)
    shapes = eigen.shapes.reshape(6, 6).T
    masses = np.diag(eigen.masses.ravel())
    stiffness = masses @ shapes @ np.diag((2 * np.pi / eigen.periods) ** 2) @ np.linalg.inv(shapes)
    points = np.array(centres) / 25.4

    def motion(floor, point):
        rows = np.zeros((3, 6))
        if floor >= 0:
            x, y = point - points[floor]
            rows[:, 3 * floor : 3 * floor + 3] = [[1, 0, -y], [0, 1, x], [0, 0, 5000 / 25.4]]
        return rows

    for floor, weight in enumerate(weights):
        for story in range(floor + 1):
            slip = motion(story, points[floor]) - motion(story - 1, points[floor])
            stiffness -= weight / 4.4482216 / (9000 / 25.4) * slip.T @ slip
    periods = (
        2 * np.pi / np.sqrt(np.sort(np.linalg.eigvals(np.linalg.solve(masses, stiffness)).real))
    )
    assert periods[0] > 1.01 * eigen.periods[0]
    assert cw.modal(frame, p_delta=True).periods == approx(periods, rel=1e-5)


def test_the_spectrum_adds_thirty_percent_and_accidental_torsion():
    outline = [[-10_000, -6000], [10_000, -6000], [10_000, 6000], [-10_000, 6000]]
    frame = gross(one_story_box(outline=outline))
    unit = cw.static(frame, 1)
    flat = cw.Spectrum.from_function(lambda _: 0.5)
    shear = 10_000
    result = cw.response_spectrum(frame, flat)

    def twist(width):
        return 0.05 * width * shear / (1000 * unit.twist_stiffness)

    sway = shear / unit.stiffness
    ratios = [1 + twist(width) * width / 2 / sway for width in (12_000, 20_000)]
    assert ratios[0] < 1.2 < ratios[1]
    amplification = (ratios[1] / 1.2) ** 2
    assert result.directions["torsional_irregularity"].tolist() == approx(ratios)
    assert result.directions["torsion_amplification"].tolist() == approx([1, amplification])
    assert (result.peak_base_shear, result.peak_base_shear_across) == approx((shear, shear))
    assert result.peak_base_torque == approx(amplification * 0.05 * 20 * shear)
    corner = sway + amplification * twist(20_000) * 10_000
    assert result.peak_corner_drift_pct == approx(100 * corner / 9000)
    assert unit.torsional_irregularity == approx(ratios[0])

    # At 45 degrees, both directions of the spectrum load each leg alike.
    def leg_shear(**options):
        return cw.response_spectrum(frame, flat, eccentricity=0, **options).legs["shear"].max()

    assert leg_shear(angle=45) == approx(1.3 * leg_shear() / math.sqrt(2))
    assert leg_shear(angle=45, across_share=0) == approx(leg_shear() / math.sqrt(2))


def test_the_spectrum_of_a_record_gives_nearly_its_history(small_core):
    frame = cw.ElasticBuilder("F").build(small_core)
    record = cw.synthetic_record(3, duration=8)
    run = cw.history(frame, record, p_delta=False, rest=2)
    peaks = cw.response_spectrum(frame, record, across_share=0, eccentricity=0)
    assert peaks.directions["base_shear"][0] == approx(run.peak_base_shear, rel=0.2)
    assert peaks.directions["corner_drift_pct"][0] == approx(run.peak_corner_drift_pct, rel=0.2)


def test_springs_under_a_pier_add_their_own_flexibility():
    springs = {"rotational_spring": "2e7 kN-m/rad", "vertical_spring": 3000}
    fixed, rocking = (
        cw.static(gross(bare_core([box(SIDE, 3000)], 10, each_pier=pier)), 1, angle=60)
        for pier in ({}, springs)
    )
    assert 1 / rocking.stiffness - 1 / fixed.stiffness == approx(30_000**2 / 2e10, rel=1e-3)


def test_a_backstay_acts_both_ways():
    """Against a propped cantilever, by its two flexibilities without the prop."""
    floors = {"below_ground": 2, "backstay": 2000}
    held = bare_core([box(SIDE, SIDE)], 10, floors=floors)
    moves = [
        cw.static(gross(bare_core([box(SIDE, SIDE)], 10, loading={"pattern": pattern})), 1)
        for pattern in ([0] * 9 + [1], [0, 1] + [0] * 8)
    ]
    by_roof, by_itself = (move.stories["displacement"][1] for move in moves)
    for angle in (0, 90):
        force = cw.static(gross(held), 1, angle=angle).backstay_force
        assert force == approx(by_roof / (by_itself + 1 / 2000), rel=1e-6)


def test_a_leg_that_stops_short_carries_nothing_above_its_top(small_core):
    short = {"1-2": "wall", "3-4": "none"}
    core = small_core.replace(
        {"pier[2].section": short, "beam[1].section": {"1-2": "link", "3-4": "none"}}
    )
    result = cw.first_yield(cw.ElasticBuilder("F").build(core))
    assert result.piers.query("pier == 2")["story"].tolist() == [1, 2]
    upper = result.piers.query("story == 3")["shear"]
    assert upper.tolist() == approx([0.7 * result.base_shear])
    assert result.piers.query("story == 1")["axial_force"].sum() == approx(-4 * 1200 - 2 * 800)


@pytest.mark.parametrize("angle", [0, 90, 180, 30])
def test_a_lone_pier_first_yields_at_its_sections_yield_moment(small_core, angle):
    """The load bends the box square to itself, so the section's own angle is nearly the load's."""
    pier = {"path": box(4000, 4000), "section": "wall"}
    core = small_core.replace({"pier": [pier], "beam": [], "stories.mass_centre": [0, 0]})
    result = cw.first_yield(gross(core), angle=angle)
    section = cw.pier_section(core, angle=angle, axial_load=0)
    assert result.first_yield == "pier 1, story 1"
    assert result.yield_base_shear * 3.3 * 3 == approx(section.yield_moment, rel=0.03)


def test_a_plane_wall_as_a_core_differs_only_by_the_give_of_its_joints(wall, monkeypatch):
    monkeypatch.setattr("cwmodels.builders.elastic_core.JOINT_FLEXIBILITY", 0.0)
    plane = wall.replace({"loading.diaphragm": True, "bay.drop": 0})
    expected, found = (
        cw.compare_cases(w, ["A", "D", "nzs-95-mu6"]) for w in (plane, as_core(plane))
    )
    for key in ("stiffness", "yield_base_shear", "degree_of_coupling"):
        assert found[key].tolist() == approx(expected[key].tolist(), rel=1e-3)


def test_legs_on_one_line_are_refused_across_it(wall):
    frame = gross(as_core(wall))
    assert set(cw.modal(frame).directions) == {"x"}
    with pytest.raises(cw.InputError, match=r"angle: .*mechanism across"):
        cw.static(frame, 1, angle=90)
    with pytest.raises(cw.InputError, match="one line"):
        cw.history(frame, cw.synthetic_record(1, 1), across=cw.synthetic_record(2, 1))


@pytest.mark.parametrize(
    "call",
    [
        lambda frame: cw.static(frame, 1, angle=30),
        lambda frame: cw.static(frame, 1, torque=1),
        lambda frame: cw.pushover(frame, 1, angle=30),
        lambda frame: cw.cyclic(frame, path=[(1, 1)]),
        lambda frame: cw.response_spectrum(frame, cw.DesignSpectrum(1, 1), eccentricity=0.1),
        lambda frame: cw.history(
            frame, cw.synthetic_record(1, 1), across=cw.synthetic_record(2, 1)
        ),
        cw.polar_pushover,
    ],
)
def test_a_plane_wall_refuses_what_is_for_a_core(wall, call):
    with pytest.raises(cw.InputError, match=r"six-story.toml: .*is for a core"):
        call(gross(wall))


def test_secant_factors_give_the_pushovers_stiffness_and_survive_a_file(small_core, tmp_path):
    own = cw.secant_factors(small_core, angle=90)
    run = cw.pushover(small_core, own.drift_pct, angle=90)
    assert own.elastic_stiffness == approx(run.base_shear[-1] / (132 * own.drift_pct), rel=0.03)
    assert own.factors["member"].nunique() == 5 + 1
    saved = cw.ElasticBuilder(own.save(tmp_path / "own.toml")).build(small_core, angle=90)
    assert cw.static(saved, 1).stiffness == approx(own.elastic_stiffness)
    assert cw.modal(saved).first_period > 1.2 * cw.modal(gross(small_core)).first_period


def test_a_case_without_shear_deformation_leaves_a_box_its_twist():
    core = bare_core([box(SIDE, SIDE)])
    rigid = cw.ElasticBuilder(lambda _: cw.Factors(shear=cw.RIGID)).build(core)
    result = cw.static(rigid, 100)
    assert result.twist_stiffness == approx(cw.static(gross(core), 100).twist_stiffness)
    assert set(cw.stiffness_factors(core, "C")["shear"]) == {1}
    assert any("gross shear stiffness" in note for note in result.notes)


def test_a_tension_pier_softens_as_the_load_turns_towards_its_beams(small_core):
    def factor(angle):
        factors = cw.stiffness_factors(small_core, case, angle=angle)
        return factors.query("member == 'pier 1, leg 1'")["flexure"].iloc[0]

    def case(member):
        return cw.Factors(flexure=0.4 if member.role == "tension" else 0.8)

    assert [factor(angle) for angle in (0, 60, 89.99, 180)] == approx([0.4, 0.7, 0.8, 0.8])


def test_a_case_file_remembers_which_direction_is_right(small_core, tmp_path):
    rows = {"right": 0.2, "left": 0.3, "both": 0.4}
    path = tmp_path / "case.toml"
    row = '[[member]]\npier = 1\nangle = 30\ndirection = "{}"\nflexure = {}\n'
    path.write_text('base = "gross"\n' + "".join(row.format(*each) for each in rows.items()))
    loads = [(1, 30), (-1, 30), (1, 210), (-1, 210), (1, 300), (0, 30)]
    found = [cw.stiffness_factors(small_core, path, *load)["flexure"][0] for load in loads]
    assert found == [0.2, 0.3, 0.3, 0.2, 0.4, 0.4]


def test_damping_is_set_by_the_longest_period_in_any_axes(small_core):
    frame = gross(small_core)
    record = cw.synthetic_record(duration=1)
    periods = [cw.history(frame, record, angle=a, rest=0).first_period for a in (0, 45, 90)]
    assert periods == approx([cw.modal(frame, p_delta=True).first_period] * 3)


def test_a_corner_pier_is_lifted_by_its_beams_in_both_directions():
    core = cw.load(INPUTS / "cores" / "four-ells.toml")

    def case(member):
        return cw.Factors(flexure=0.4 if member.role == "tension" else 0.8)

    def by_pier(angle):
        rows = cw.stiffness_factors(core, case, angle=angle).query("story == 1")
        return rows[rows["member"].str.endswith("leg 1")]["flexure"].to_numpy()

    assert sorted(by_pier(0))[-2:] == [0.8, 0.8]
    assert by_pier(45).min() < 0.45
    sweep = np.array([by_pier(angle) for angle in range(0, 92, 2)])
    assert np.abs(np.diff(sweep, axis=0)).max() < 0.05


FLOOR = np.array([[-10, -7], [10, -7], [10, 7], [-10, 7]])


def test_a_towers_outline_is_taken_above_a_podium_with_a_note(small_core):
    radii = {"1": 20_000, "2-top": 7000}
    changes = {"stories.outline": (1000 * FLOOR).tolist(), "stories.gyration_radius": radii}
    notes = cw.static(gross(small_core.replace(changes)), 100).notes
    assert any("differ in size" in note for note in notes)
    centres = {"1-3": [30_000, 0], "4": [0, 0]}
    changes |= {"stories.gyration_radius": 7000, "stories.mass_centre": centres}
    notes = cw.static(gross(small_core.replace(changes)), 100).notes
    assert any("in place" in note for note in notes)


def test_beams_that_cancel_do_not_dilute_the_lift_of_another(small_core):
    paths = [
        [[[-2000, 0], [2000, 0]], [[0, 0], [0, 2000]]],
        [[-6000, 0], [-3600, 0]],
        [[3600, 0], [6000, 0]],
        [[0, 3600], [0, 6000]],
    ]
    ends = [[[-3600, 0], [-2000, 0]], [[2000, 0], [3600, 0]], [[0, 2000], [0, 3600]]]
    piers = [{"path": path, "section": "wall"} for path in paths]
    core = small_core.replace(
        {"pier": piers, "beam": [{"ends": e, "section": "link"} for e in ends]}
    )

    def case(member):
        return cw.Factors(flexure=0.4 if member.role == "tension" else 0.8)

    loads = [(1, 90), (-1, 90), (1, 0), (0, 0)]
    found = [cw.stiffness_factors(core, case, *load)["flexure"][0] for load in loads]
    assert found == approx([0.4, 0.8, 0.8, 0.6])


@pytest.mark.parametrize("outline", [FLOOR, 25_400 * FLOOR, 1000 * (FLOOR - FLOOR[0])])
def test_an_outline_in_another_unit_or_place_is_refused(small_core, outline):
    with pytest.raises(cw.InputError, match=r"stories\.outline.*same axes and unit"):
        small_core.replace({"stories.outline": outline.tolist(), "stories.mass_centre": [0, 0]})


def test_a_beam_that_is_given_twice_is_refused(small_core):
    with pytest.raises(cw.InputError, match="same place as beam 1"):
        small_core.replace({"beam": small_core.to_dict()["beam"] * 2})


def test_a_beam_into_the_side_of_a_leg_and_a_held_twist_are_told(small_core):
    assert not any("side of" in note or "hold" in note for note in gross(small_core).findings.notes)
    changes = {"beam[1].ends": [[-3050, 0], [3250, 0]], "loading.hold_twist": True}
    changes["section.link.diagonal.angle"] = 5
    notes = " ".join(cw.static(gross(small_core.replace(changes)), 100).notes)
    assert "enter the side of a leg: 1." in notes and "hold_twist" in notes
