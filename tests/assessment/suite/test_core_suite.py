"""Suites on cores, against time histories and modes that are run apart."""

import numpy as np
import pytest
from inline_runs import Inline
from pytest import approx
from shaken_cores import QUICK, channel, motion, pair, shaken_core

import cwmodels as cw
from cwmodels.assessment.two_way import core_modes, core_period_range
from cwmodels.batch.store import failed_row
from cwmodels.results import figures

ANGLE = 30
BY_DRIFT = cw.CollapseCriteria(piers="none")
PAIRS = [pair(1, 2), pair(3, 4)]


def elastic(wall):
    return cw.ElasticBuilder("gross").build(wall)


def suite(frame, records=PAIRS, **more):
    more = {"executor": Inline(), "collapse": BY_DRIFT, "options": QUICK} | more
    return cw.suite(frame, records, **more)


@pytest.fixture(scope="module")
def frame():
    return elastic(channel())


@pytest.fixture(scope="module")
def result(frame):
    return suite(frame, [motion(seed) for seed in (1, 2, 3, 4)], angle=ANGLE)


@pytest.fixture(scope="module")
def histories(frame, result):
    outputs = ["story_forces", "floor_accelerations"]
    return [
        cw.history(frame, each.scaled(scale), angle=ANGLE, outputs=outputs, **QUICK)
        for each, scale in zip(PAIRS, result.runs["scale"], strict=True)
    ]


def mean_of(histories, table, column):
    return np.mean([getattr(run, table)[column].abs() for run in histories], axis=0)


def test_pairs_are_scaled_by_their_maximum_direction(result):
    periods = result.spectra["period"]
    scaled = [each.scaled(scale) for each, scale in zip(PAIRS, result.runs["scale"], strict=True)]
    mean = np.mean([each.spectrum(periods) for each in scaled], axis=0)
    assert (mean / result.spectra["target_sa_g"]).min() == approx(1)
    assert (result.records, result.angle) == (2, ANGLE)
    notes = " ".join(result.notes)
    assert "11 pairs" in notes and "in the order given" in notes


def test_the_profiles_are_those_of_the_histories(result, histories):
    for demand, table, column in (
        ("story_drift_pct", "stories", "peak_corner_drift_pct"),
        ("residual_drift_pct", "stories", "residual_corner_drift_pct"),
        ("centre_drift_pct", "stories", "peak_drift_pct"),
        ("centre_drift_across_pct", "stories", "peak_drift_across_pct"),
        ("story_shear_across", "story_forces", "shear_across"),
        ("story_moment_across", "story_forces", "overturning_moment_across"),
    ):
        assert list(result.stories[f"mean_{demand}"]) == approx(mean_of(histories, table, column))
    corners = [run.peak_corner_drift_pct for run in histories]
    assert result.mean_peak_story_drift_pct == approx(np.mean(corners))
    assert result.largest_story_drift_pct == approx(max(corners))
    twists = [run.peak_roof_twist for run in histories]
    assert list(result.runs["peak_roof_twist"]) == approx(twists)
    assert {"twist_ratio", "story_moment_across", "spectra"} <= set(figures(result))


def test_pelicun_gets_both_directions(result, histories):
    second = result.pelicun.iloc[2]
    run = histories[1]
    assert second["1-PID-4-1"] == approx(run.stories["peak_drift_pct"][3] / 100)
    assert second["1-PID-4-2"] == approx(run.stories["peak_drift_across_pct"][3] / 100)
    assert second["1-PFA-4-2"] == approx(run.peak_accelerations["acceleration_across_g"][4])
    # Four equal floors have their effective height at the third: 30 / 10 stories.
    assert second["1-EDR-1-2"] == approx(run.stories["peak_displacement_across"][2] / 9000)


@pytest.mark.parametrize("statistic", ["mean", "largest"])
@pytest.mark.parametrize("demand", ["story", "residual"])
def test_a_limit_that_only_the_corners_pass_is_a_failure(
    frame, result, histories, statistic, demand
):
    kind = "peak" if demand == "story" else "residual"
    reduce = np.mean if statistic == "mean" else np.max

    def worst(column):
        return reduce([run.stories[column].abs() for run in histories], axis=0).max()

    centre = max(worst(f"{kind}_drift_pct"), worst(f"{kind}_drift_across_pct"))
    corner = worst(f"{kind}_corner_drift_pct")
    assert corner > 1.02 * centre
    name = f"{statistic}_{demand}_drift_pct"
    limits = {"mean_story_drift_pct": 50, "largest_story_drift_pct": 50}
    scaled = [each.scaled(scale) for each, scale in zip(PAIRS, result.runs["scale"], strict=True)]
    as_scaled = {"angle": ANGLE, "scaling": False, "periods": (0.5, 0.5)}  # which is quick
    failed = suite(frame, scaled, limits=limits | {name: 0.99 * corner}, **as_scaled)
    assert (failed.verdict, failed.unacceptable > 0) == ("fail", statistic == "largest")
    passed = suite(frame, scaled, limits=limits | {name: 1.01 * corner}, **as_scaled)
    assert passed.verdict == "pass"


def test_the_period_range_covers_both_directions_however_the_core_is_drawn(frame):
    modes = cw.modal(frame, 12, p_delta=True)
    both = (modes.mass_participation, modes.mass_participation_across)
    firsts = [modes.periods[np.argmax(shares > shares.max() / 2)] for shares in both]
    lasts = [modes.periods[np.argmax(shares.cumsum() >= 0.9)] for shares in both]
    expected = (min(0.2 * min(firsts), *lasts), 2 * max(firsts))
    assert core_period_range(core_modes(frame, "")) == approx(expected)
    assert core_period_range(core_modes(elastic(channel(45)), "")) == approx(expected, rel=1e-3)


def test_unequal_components_and_one_sided_limits_are_pointed_out(frame):
    def noted(ratio, **more):
        unequal = cw.record_pair(motion(1), motion(1).scaled(ratio))
        result = suite(frame, [unequal], periods=(0.5, 0.6), **more)
        assert result.component_imbalance == approx((1 - ratio) / (1 + ratio))
        return " ".join(result.notes)

    assert "16.2.4" in noted(0.8)
    notes = noted(0.85, limits={"mean_story_shear": 1e9})
    assert "16.2.4" not in notes and "give mean_story_shear_across" in notes


def test_a_suite_in_which_no_run_finishes_is_undecided(frame):
    result = suite(frame, executor=Inline(lambda task: failed_row("crashed", "why")))
    assert (result.verdict, result.errors) == ("undecided", 2)


def test_a_core_on_one_line_is_a_plane_wall_and_neither_takes_pairs():
    on_a_line = elastic(shaken_core([[0, 0], [3000, 4000]]))
    plane = elastic(cw.load("eljadei-100"))
    result = suite(on_a_line, [motion(1)])
    assert result.records == 1
    assert result.to_dict().keys() == suite(plane, [motion(1)]).to_dict().keys()
    for each in (on_a_line, plane):
        executor = Inline()
        with pytest.raises(cw.InputError, match="has two components"):
            suite(each, executor=executor)
        with pytest.raises(cw.InputError, match="is for a core"):
            suite(each, [motion(1)], pairs=[("a", "b")])
        assert not executor.tasks


def test_the_command_takes_pairs_and_an_angle(cli, tmp_path):
    channel().save(tmp_path / "core.toml")
    files = [str(tmp_path / name) for name in ("a.txt", "b.txt")]
    for seed, path in enumerate(files):
        np.savetxt(path, motion(seed).acceleration_g)
    flags = "--case gross --units g --dt 0.01 --pair b.txt,a.txt --angle 90 --workers 1 --json"
    _, document, _ = cli(
        "suite", tmp_path / "core.toml", *files, *flags.split(), "--out", tmp_path / "out"
    )
    assert (document["angle"], document["runs"][0]["record"]) == (90, "b.txt + a.txt")
