"""A leap of the solver to a distant equilibrium must not pass for a failure."""

import pytest
from conftest import INPUTS, run_script
from convergence import false_shear_failures, push
from pytest import approx

import cwmodels as cw
from cwmodels.builders.members import PIER_FAILURES
from cwmodels.engine import stepping
from cwmodels.engine.leaps import LeapGuard
from cwmodels.engine.pushing import Pusher
from cwmodels.engine.stepping import RETAKEN
from cwmodels.mechanics.materials.hysteresis import deformation_at
from cwmodels.notes import NoteKind, of_kind


@pytest.fixture(scope="module")
def tall():
    return cw.FiberBuilder().build(cw.load(INPUTS / "tall.toml"))


@pytest.fixture(scope="module")
def twelve_stories():
    return cw.FiberBuilder().build(cw.load(INPUTS / "reinforced.toml"))


def far_field(records, name, scale):
    return cw.read_record(records / "far-field" / f"{name}.txt", units="g").scaled(scale)


def first_failure(run):
    return run.events[run.events["event"].isin(PIER_FAILURES)]["time"].iloc[0]


def test_a_tall_wall_that_crushes_is_not_said_to_fail_in_shear(tall):
    run = cw.pushover(tall, 3, outputs=["story_forces"])
    assert run.failure_mode == "concrete crushing"
    assert "shear failure" not in set(run.events["event"])
    assert RETAKEN in set(run.fallbacks["fallback"])
    short_steps = cw.pushover(tall, 3, step_pct=0.01)
    assert run.drift_capacity_pct == approx(short_steps.drift_capacity_pct, rel=0.03)


def test_without_the_guard_the_benchmark_finds_that_false_failure(tall, monkeypatch):
    monkeypatch.setattr(LeapGuard, "accepts", lambda *_: True)
    assert false_shear_failures(tall, cw.pushover(tall, 3, outputs=["story_forces"]))


def test_cycles_are_guarded_too(tall):
    run = cw.cyclic(tall, [0.5, 2], outputs=["story_forces"])
    assert run.failure_mode == "concrete crushing"
    assert not false_shear_failures(tall, run)


def test_an_exported_script_takes_the_same_step_again(tall, tmp_path):
    script = run_script(tall.to_script(tmp_path / "tall.py", drift_pct=3))
    assert RETAKEN in {label for _, label in script["fallbacks"]}
    assert script["base_shear"] == approx(list(cw.pushover(tall, 3).base_shear), rel=1e-9)


@pytest.mark.parametrize("seed", [7, 34, 39, 2186])
def test_tall_walls_neither_stall_nor_fail_falsely(seed):
    assert push(seed, "tall").faults == []


def test_a_leap_that_no_method_avoids_is_kept_with_a_warning(tall, monkeypatch):
    monkeypatch.setattr(stepping, "CAREFUL_LADDERS", ((stepping.LADDER[0],),))
    monkeypatch.setattr(Pusher, "_hinge_controls", lambda *_: [])
    monkeypatch.setitem(stepping.LADDERS, "usual", (stepping.LADDERS["usual"][0], ()))
    run = cw.pushover(tall, 3)
    assert "shear failure" in set(run.events["event"])
    assert "error of the solver" in of_kind(run.notes, NoteKind.SOLVER_LEAP)[0]


def test_a_step_that_is_taken_back_leaves_no_trace(wall, monkeypatch):
    frame = cw.FiberBuilder().build(wall)
    record = cw.synthetic_record(1, 2, 0.8)
    plain = cw.history(frame, record, rest=0)
    advance = stepping.Stepper.advance

    def step_twice(stepper, *arguments):
        if stepper.steps == 120:
            advance(stepper, *arguments)
            assert stepper.guard.undo()
        return advance(stepper, *arguments)

    monkeypatch.setattr(stepping.Stepper, "advance", step_twice)
    repeated = cw.history(frame, record, rest=0)
    assert plain.steps > 120 and plain.first_yield_time
    assert list(repeated.curve["base_shear"]) == list(plain.curve["base_shear"])


def test_a_run_that_cannot_be_repeated_ends_as_not_converged(tall, monkeypatch):
    monkeypatch.setattr(LeapGuard, "undo", lambda _: False)
    run = cw.pushover(tall, 3)
    assert (run.status, run.failure_mode) == ("not_converged", None)


def test_the_deformation_at_a_share_of_the_peak_is_interpolated():
    curve = [(1.0, 60.0), (3.0, 100.0), (4.0, 20.0)]
    assert (deformation_at(curve, 0.3), deformation_at(curve, 0.9)) == approx((0.5, 2.5))


@pytest.mark.parametrize(
    ("name", "scale", "seconds", "dt"),
    [
        ("RSN767_LOMAP_G03000", 6.5, 5.2, 0.005),
        ("RSN767_LOMAP_G03000", 6.244332731, 6, None),
        ("RSN767_LOMAP_G03000", 3, 6, None),
        ("RSN900_LANDERS_YER360", 4.589045468440485, 20, None),
    ],
)
def test_a_long_step_ends_as_a_short_one_does(twelve_stories, records, name, scale, seconds, dt):
    record = far_field(records, name, scale).window(0, seconds)
    options = {"rest": 0, "collapse": cw.CollapseCriteria()}
    short = cw.history(twelve_stories, record, dt=0.0025, **options)
    run = cw.history(twelve_stories, record, dt=dt, **options)
    assert short.status == run.status != "not_converged"
    if run.collapsed:
        assert first_failure(run) == approx(first_failure(short), abs=0.02)
    else:
        assert run.peak_story_drift_pct == approx(short.peak_story_drift_pct, rel=0.1)


def test_an_exported_history_is_the_librarys_through_a_failure(twelve_stories, records, tmp_path):
    record = far_field(records, "RSN848_LANDERS_CLW-TR", 5.37)
    run = cw.history(twelve_stories, record)
    script = run_script(twelve_stories.to_script(tmp_path / "shake.py", record=record))
    assert script["status"] == run.status != "not_converged" and first_failure(run)
    assert script["peak_roof_displacement"] == approx(run.peak_roof_displacement, rel=1e-6)


@pytest.mark.parametrize("step_pct", [None, 0.02])
def test_a_run_that_crawls_up_to_a_snap_back_gets_past_it(step_pct):
    frame = cw.FiberBuilder("dpm").build(cw.load("turgeon-cw1"))
    run = cw.pushover(frame, 1.5, step_pct=step_pct)
    assert run.drift_pct[-1] == approx(1.5)


def test_a_state_that_could_not_be_restored_is_not_recorded(wall, monkeypatch):
    def lose_the_fifth_step(stepper, stay):
        stepper.is_lost = stepper.steps == 4
        return not stepper.is_lost

    monkeypatch.setattr(stepping.Stepper, "settle", lose_the_fifth_step)
    run = cw.pushover(cw.FiberBuilder().build(wall), 1)
    assert run.status == "not_converged"
    assert len(run.drift_pct) == 1 + 4
