"""Nonlinear cores against the plane model, against themselves, and against a measured U-wall."""

import math

import numpy as np
import pytest
from conftest import run_script
from convergence import push
from core_forms import as_core, box, moved, turned_core
from pytest import approx
from u_wall import compare

import cwmodels as cw
from cwmodels.engine.rules import PierFailure
from cwmodels.mechanics.leg_limits import leg_toes
from cwmodels.mechanics.pier_limits import toes_by_load
from cwmodels.notes import NoteKind, of_kind
from cwmodels.wall.model import structure_of

PAIR = cw.record_pair(*(cw.synthetic_record(seed, duration=2, pga_g=0.7) for seed in (1, 2)))


@pytest.mark.parametrize("model", ["recommended", "mvlem"])
def test_a_plane_wall_written_as_a_core_gives_the_same(wall, model):
    plane = wall.replace({"loading.diaphragm": True, "bay.drop": 0})
    frames = [cw.FiberBuilder(model).build(each) for each in (plane, as_core(plane))]
    expected, found = (cw.pushover(frame, 4, p_delta=True) for frame in frames)
    assert found.peak_base_shear == approx(expected.peak_base_shear, rel=1e-4)
    assert found.drift_capacity_pct == approx(expected.drift_capacity_pct, rel=1e-3)
    assert found.failure_mode == expected.failure_mode

    record = cw.synthetic_record(1, duration=4, pga_g=0.6)
    expected, found = (cw.history(frame, record, rest=0.5) for frame in frames)
    assert expected.first_yield_time
    for key in (
        "first_period",
        "peak_roof_displacement",
        "peak_base_shear",
        "peak_story_drift_pct",
    ):
        assert getattr(found, key) == approx(getattr(expected, key), rel=0.02)


def reordered(core):
    tables = core.to_dict()
    tables["pier"] = [pier | {"path": pier["path"][::-1]} for pier in tables["pier"][::-1]]
    tables["beam"][0]["ends"].reverse()
    return cw.Wall(**tables)


def split(core):
    path = [[-800, 2000], [-1900, 2000], [-3200, 2000], [-3200, 500], [-3200, -2000], [-800, -2000]]
    return core.replace({"pier[1].path": path})


SAME_CORES = {
    "turned and shifted": (lambda core: turned_core(core, 33, (5e5, -2e5)), 53, 1),
    "mirrored": (lambda core: moved(core, lambda point: [point[0], -point[1]]), -20, -1),
    "reordered": (reordered, 20, 1),
    "split": (split, 20, 1),
    "in US units": (lambda core: core.in_units("US").in_units("SI"), 20, 1),
}


def figures(core, angle, handedness):
    elastic = cw.ElasticBuilder("nzs-95-mu6").build(core, angle=angle)
    yielded = cw.first_yield(elastic)
    spectral = cw.response_spectrum(elastic)
    run = cw.pushover(core, 1.0, angle=angle, p_delta=True)
    pair = cw.record_pair(
        cw.Record(PAIR.acceleration_g, 0.01), cw.Record(handedness * PAIR.across_g, 0.01)
    )
    shaken = cw.history(core, pair.window(0, 0.8), angle=angle, rest=0)
    return [
        *cw.modal(elastic).periods,
        yielded.yield_base_shear,
        yielded.torsional_irregularity,
        handedness * yielded.roof_twist,
        spectral.peak_corner_drift_pct,
        spectral.peak_base_torque,
        run.peak_base_shear,
        run.peak_corner_drift_pct,
        shaken.peak_corner_drift_pct,
        shaken.peak_base_torque,
    ]


@pytest.fixture(scope="module")
def own_figures(small_core):
    return figures(small_core, 20, 1)


@pytest.mark.parametrize("name", SAME_CORES)
def test_the_same_core_written_another_way_gives_the_same(small_core, own_figures, name):
    change, angle, handedness = SAME_CORES[name]
    assert figures(change(small_core), angle, handedness) == approx(own_figures, rel=1e-3)


def test_a_push_to_the_left_is_a_push_at_180_degrees(small_core):
    left = cw.pushover(small_core, 1, angle=30, direction=-1)
    opposite = cw.pushover(small_core, 1, angle=210)
    assert left.peak_base_shear == approx(opposite.peak_base_shear, rel=1e-4)
    for name in ("drift_across_pct", "roof_twist"):
        assert left.curve[name].iloc[-1] == approx(opposite.curve[name].iloc[-1], rel=1e-3)


@pytest.fixture(scope="module")
def tube(small_core):
    pier = {"path": box(3000, 3000), "section": "wall", "gravity": 500}
    changes = {"pier": [pier], "beam": [], "stories.mass_centre": [0, 0], "stories.count": 8}
    return small_core.replace(changes)


@pytest.mark.parametrize("angle", [0, 45])
def test_a_slender_box_reaches_its_sections_strength(tube, angle):
    run = cw.pushover(cw.FiberBuilder("mvlem").build(tube), 1.5, angle=angle)
    section = cw.pier_section(tube, angle=angle, confinement="mander")
    moment = run.peak_base_shear * 3.3 * 17 / 3
    assert section.yield_moment < moment < 1.1 * section.peak_moment
    assert moment == approx(section.nominal_moment, rel=0.15)


def test_a_leg_that_fails_takes_its_flanges_with_it(tube):
    """Alone, the flanges' couple would keep most of a box's strength."""
    frame = cw.FiberBuilder().build(tube)
    run = cw.pushover(frame, 5)
    assert run.status == "strength_lost"
    assert run.failure_member in ("pier 1, leg 1, story 1", "pier 1, leg 3, story 1")
    assert run.base_shear[-1] < 0.65 * run.peak_base_shear

    from dataclasses import replace

    alone = cw.pushover(replace(frame, setup=frame.setup._replace(followers=())), run.drift_pct[-1])
    assert alone.base_shear[-1] > 0.75 * alone.peak_base_shear


def test_a_flange_widens_the_compression_zone_at_its_own_end_only(small_core):
    core = structure_of(small_core).core
    leg = core.legs[0]  # 2,400 by 300, from its free tip to the corner
    _, alone = toes_by_load(leg.sections[0], -1)
    assert leg_toes(core, leg, 0, -1)[1].slenderness[:-3] == approx(alone.slenderness[:-3])
    _, joined = leg_toes(core, leg, 0, 1)
    depth = joined.depth[-4] * 2400
    width = 300 + 300 * 300 / depth  # one overhang, as wide as the flange is thick
    assert joined.slenderness[-4] == approx(2400 * depth / width**2)


def test_a_weak_web_fails_in_shear_and_mvlem_warns_of_it(tube):
    ratios = {"vertical": 0.02, "horizontal": 0.0025, "boundary": 0.04, "hoops": 0.015}
    squat = tube.replace({"stories.count": 2, "section.wall.ratios": ratios})
    run = cw.pushover(squat, 3)
    assert run.failure_mode in ("shear failure", "web crushing")
    assert run.drift_at_20_loss_pct  # the flanges' own bending does not hold it up
    unchecked = cw.pushover(cw.FiberBuilder("mvlem").build(squat), 1.5)
    assert "leg" in of_kind(unchecked.notes, NoteKind.PIER_SHEAR)[0]


def test_every_leg_of_a_hinge_has_a_rule_that_reads_its_own_forces(small_core):
    from cwmodels.analysis.recording.recorder import under_gravity
    from cwmodels.engine.pushing import Pusher
    from cwmodels.engine.rules import _spring_forces

    frame = cw.FiberBuilder().build(small_core, angle=25)
    rules = [
        rule for rule in frame.setup.rules if isinstance(rule, PierFailure) and rule.is_at_base
    ]
    with under_gravity(frame) as (stepper, recorder):
        Pusher(stepper, [0.1, 0.2, 0.3, 0.4]).run([0.002], 0.001, recorder.observe)
        read = [_spring_forces(stepper.ops, rule.element, rule.leg) for rule in rules]
        outputs = recorder.outputs()
    assert [-each.shear for each in read] == approx(outputs["leg_shear"][-1], rel=1e-3)
    assert [-each.compression for each in read] == approx(outputs["leg_axial"][-1], rel=1e-3)
    assert [-read[0].on_pier, -read[-1].on_pier] == approx(outputs["pier_axial"][-1], rel=1e-3)


def test_a_path_in_plan_is_followed_under_the_load_pattern(small_core):
    frame = cw.ElasticBuilder("F").build(small_core, 0)
    run = cw.cyclic(frame, path=[(0.2, 0), (0.2, 0.1)])
    end = run.curve.iloc[-1]
    assert (end["drift_pct"], end["drift_across_pct"]) == approx((0.2, 0.1), abs=1e-3)
    shears = (end["base_shear"], end["base_shear_across"])
    angle = math.degrees(math.atan2(*shears[::-1]))
    roof = cw.static(frame, math.hypot(*shears), angle=angle).stories.iloc[-1]
    moved_by = math.hypot(roof["displacement"], roof["displacement_across"])
    assert moved_by == approx(132 * math.hypot(end["drift_pct"], end["drift_across_pct"]), rel=1e-6)
    assert roof["twist"] == approx(end["roof_twist"], rel=1e-6)


def test_a_straight_path_is_the_cycle_of_a_symmetric_core(tube):
    on_path = cw.cyclic(tube, path=[(0.8, 0), (-0.8, 0)])
    on_line = cw.cyclic(tube, [0.8])
    assert on_path.peak_base_shear == approx(on_line.peak_base_shear, rel=0.01)
    assert on_path.dissipated_energy == approx(on_line.dissipated_energy, rel=0.03)


def test_a_path_has_lost_strength_only_if_a_pier_fails(tube):
    assert cw.cyclic(tube, [0.6], path="star").status == "completed"
    run = cw.cyclic(tube, path=[(2.6, 2.6)])
    assert (run.status, run.drift_capacity_pct) == ("strength_lost", None)
    assert run.failure_member.startswith("pier 1, leg")


@pytest.mark.parametrize("path", [[], [(0, 0)], [1, 2], [(1, 2, 3)], [(1, math.nan)], "circle", 3])
def test_a_bad_path_is_refused(tube, path):
    with pytest.raises(cw.InputError, match="path"):
        cw.cyclic(tube, [1] if isinstance(path, str) else None, path=path)


def test_an_elastic_pair_is_the_sum_of_its_components(small_core):
    frame = cw.ElasticBuilder("F").build(small_core)
    damping = cw.Damping(0.05, (0.5, 0.1))
    options = {"damping": damping, "rest": 0, "dt": 0.005, "outputs": ["floor_accelerations"]}
    both = cw.history(frame, PAIR, **options)
    first = cw.history(frame, cw.Record(PAIR.acceleration_g, 0.01), **options)
    second = cw.history(frame, cw.Record(PAIR.across_g, 0.01), angle=90, **options)

    def added(table, along, across):
        own, x, y = (getattr(run, table) for run in (both, first, second))
        size = own[along].abs().max()
        assert own[along].to_numpy() == approx(x[along] - y[across], abs=1e-6 * size)
        assert own[across].to_numpy() == approx(x[across] + y[along], abs=1e-6 * size)

    added("curve", "roof_displacement", "roof_displacement_across")
    added("curve", "base_shear", "base_shear_across")
    added("accelerations", "acceleration_g", "acceleration_across_g")
    torque = first.curve["base_torque"] + second.curve["base_torque"]
    assert both.curve["base_torque"].to_numpy() == approx(torque, abs=1e-6 * both.peak_base_torque)


def test_a_nonlinear_pair_balances_its_energy_and_fills_its_tables(small_core):
    fiber = cw.Fiber(cw.LegAt(2, 1, 2), "right")
    outputs = ["story_forces", "edge_strains", fiber, "concrete:1.1,1,left", cw.BeamAt(1, 2)]
    run = cw.history(small_core, PAIR, rest=0.5, energy=True, outputs=outputs)
    assert run.status == "completed" and run.first_yield_time
    assert run.energy_error < 0.02
    assert run.peak_corner_drift_pct > run.peak_story_drift_pct
    assert run.story_forces["shear_across"][0] == approx(run.peak_base_shear_across, rel=1e-4)
    assert len(run.leg_forces) == len(run.edge_strains) == 5 * 4
    at_base = run.legs.assign(shear=run.legs["shear"].abs()).groupby(["pier", "leg"])["shear"].max()
    assert run.leg_forces.query("story == 1")["shear"].to_numpy() == approx(at_base.to_numpy())
    strain = run.fibers.query("material == 'steel'")["strain"].max()
    edge = run.edge_strains.query("pier == 2 and leg == 2 and story == 1")["tension"].item()
    assert 0 < strain <= edge


def test_a_corners_drift_counts_as_a_collapse(small_core):
    nonlinear = cw.history(small_core, PAIR, rest=0)
    at_centre = max(nonlinear.peak_story_drift_pct, nonlinear.peak_story_drift_across_pct)
    limit = (at_centre + nonlinear.peak_corner_drift_pct) / 2
    run = cw.history(small_core, PAIR, rest=0, collapse=cw.CollapseCriteria(limit, "none"))
    assert (run.status, run.collapse_mode) == ("strength_lost", "story drift")
    assert run.peak_corner_drift_pct == approx(limit, rel=0.1)


def test_exported_scripts_give_the_same(small_core, tmp_path):
    elastic = cw.ElasticBuilder("F").build(small_core, angle=30)
    script = run_script(elastic.to_script(tmp_path / "elastic.py"))
    own = cw.first_yield(elastic)
    for key in ("stiffness", "yield_base_shear", "degree_of_coupling"):
        assert script[key] == approx(getattr(own, key), rel=1e-6)
    assert script["first_yield"] == own.first_yield

    frame = cw.FiberBuilder().build(small_core, angle=30)
    script = run_script(frame.to_script(tmp_path / "push.py", drift_pct=0.6))
    assert script["base_shear"] == approx(cw.pushover(frame, 0.6).base_shear, rel=1e-6)
    pair = PAIR.window(0, 0.5)
    script = run_script(frame.to_script(tmp_path / "shake.py", record=pair))
    assert script["peak_base_shear"] == approx(cw.history(frame, pair).peak_base_shear, rel=1e-6)


def test_a_polar_pushover_is_its_pushovers(small_core):
    polar = cw.polar_pushover(small_core, 0.5, angles=3)
    peaks = [cw.pushover(small_core, 0.5, angle=angle).peak_base_shear for angle in (0, 120, 240)]
    assert polar.directions["peak_base_shear"].tolist() == approx(peaks)
    assert polar.weakest_angle == 120 * np.argmin(peaks)
    assert polar.least_drift_capacity_pct is None
    x, y = polar.plot().lines[0].get_xydata()[1]
    assert (math.hypot(x, y), math.degrees(math.atan2(y, x))) == approx((peaks[1], 120))


@pytest.mark.parametrize("model", ["lpm", "dpm", "hinge", "sfi-mvlem"])
def test_the_other_models_refuse_a_core_by_name(small_core, model):
    with pytest.raises(cw.InputError, match=rf"four-story-core.toml: .*{model}.*cwmodels plane"):
        cw.FiberBuilder(model).build(small_core)


def test_a_users_laws_reach_a_core(small_core):
    strong = cw.FiberBuilder("mvlem", steel=cw.SteelLaw(yield_strength="1.3 fy"))
    usual = cw.FiberBuilder("mvlem")
    peaks = [
        cw.pushover(each.build(small_core), 1, angle=90).peak_base_shear for each in (usual, strong)
    ]
    assert 1.05 < peaks[1] / peaks[0] < 1.3


@pytest.mark.parametrize("seed", [15])
def test_generated_cores_end_without_a_false_failure(seed):
    assert push(seed, "cores").faults == []


def test_the_u_shaped_wall(shared_cores):
    """Five peaks are within 12%. The sixth, and the failure, are regression snapshots."""
    comparison = compare(shared_cores / "u-wall")
    errors = comparison.peaks["error_pct"]
    assert errors.drop("diagonal-").abs().max() < 12
    assert errors["diagonal-"] == approx(19, abs=1)
    failure = next(event for event in comparison.run._events if event.decisive)
    assert failure.event == "core crushing"
    assert comparison.cycles["drift_across_pct"][int(failure.step)] == approx(-2.2, abs=0.1)


def test_a_leg_that_fails_while_the_core_stands_is_told(tube):
    """A squat, weak leg stands inside the box, and takes a small share of its strength."""
    tables = tube.to_dict()
    ratios = {"vertical": 0.04, "horizontal": 0.0015}
    tables["section"]["weak"] = tables["section"]["wall"] | {"thickness": 120, "ratios": ratios}
    tables["pier"] = [
        {"path": box(4000, 4000), "section": "wall", "gravity": 200},
        {"path": [[-1500, 0], [1500, 0]], "section": "weak", "gravity": 300},
    ]
    tables["stories"]["count"] = 4
    run = cw.pushover(cw.Wall(**tables), 1.2)
    assert run.drift_capacity_pct is None
    assert "pier 2" in of_kind(run.notes, NoteKind.PIER_FAILURE)[0]
    assert not of_kind(cw.pushover(cw.Wall(**tables), 0.2).notes, NoteKind.PIER_FAILURE)


def test_the_sparse_solver_of_wide_cores_gives_the_same(small_core, monkeypatch):
    def figures():
        frame = cw.FiberBuilder().build(small_core)
        pushed = cw.pushover(frame, 1, angle=30, p_delta=True)
        shaken = cw.history(frame, PAIR, rest=0)
        elastic = cw.ElasticBuilder().build(small_core)
        values = [pushed.peak_base_shear, shaken.first_period, shaken.peak_corner_drift_pct]
        values += [cw.static(elastic, 100).drift_pct, *cw.modal(elastic, 3).periods]
        return frame.setup.core_solver, values

    usual, expected = figures()
    monkeypatch.setattr("cwmodels.builders.core_skeleton._MOST_LEGS_BY_PROFILE", 0)
    sparse, found = figures()
    assert sparse != usual
    assert found == approx(expected, rel=1e-3)


def test_a_path_across_gives_the_peak_and_the_damage_of_that_pushover(tube):
    pushed = cw.pushover(tube, 1, angle=90)
    steered = cw.cyclic(tube, path=[(0, 1)])
    assert steered.peak_base_shear == approx(pushed.peak_base_shear, rel=0.01)
    assert steered.events["drift_across_pct"].iloc[0] == approx(pushed.yield_drift_pct, rel=0.05)
    expected, found = (cw.damage_states(run).states.iloc[-1] for run in (pushed, steered))
    assert found["state"] == expected["state"]
    assert found["drift_pct"] == approx(expected["drift_pct"], rel=0.05)
    assert found["base_shear"] == approx(expected["base_shear"], rel=0.05)
