"""Collapse margins of cores. The pushovers are real, and most time histories are made up."""

import math
from dataclasses import replace

import numpy as np
import pytest
from inline_runs import Inline, answering
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from scipy.stats import gmean, norm
from shaken_cores import QUICK, channel, motion, pair

import cwmodels as cw
from cwmodels.assessment.collapse import run as collapse
from cwmodels.assessment.collapse.ductility import capacity
from cwmodels.assessment.two_way import frames_each_way
from cwmodels.codes import p695
from cwmodels.notes import Note, NoteKind
from cwmodels.results import figures

DRIFT_PCT = 0.8
CRITERIA = cw.CollapseCriteria(DRIFT_PCT, piers="none")
RECORDS = [motion(seed).scaled(seed) for seed in (1, 2, 3, 4)]


@pytest.fixture(scope="module")
def frame():
    return cw.FiberBuilder().build(channel(count=2, height=6000))


@pytest.fixture(scope="module")
def pushovers(frame):
    return [capacity(each, 0.01, CRITERIA) for each in frames_each_way(frame)]


@pytest.fixture
def made_up(frame, pushovers, monkeypatch):
    """A margin whose time histories collapse at a PGA along x."""

    def margin(pga_g, across=0.0, notes=((), ()), **more):
        given = iter(replace(each, notes=n) for each, n in zip(pushovers, notes, strict=True))
        monkeypatch.setattr(collapse, "capacity", lambda *_: next(given))

        def values(task):
            pga = np.abs(task.record.acceleration_g).max() * task.point["record.scale"]
            return {
                "status": "strength_lost" if pga >= pga_g else "completed",
                "peak_corner_drift_pct": pga,
                "peak_roof_displacement": 0.0,
                "peak_roof_displacement_across": across,
            }

        executor = answering(values)
        more = {"collapse": CRITERIA, "tolerance": 0.005} | more
        return cw.collapse_margin(frame, RECORDS, executor=executor, **more)

    return margin


def test_each_pair_is_applied_twice_and_the_factor_once(made_up):
    result = made_up(1.5)
    pgv = [np.abs(cumulative_trapezoid(each.acceleration_g)).max() for each in RECORDS]
    of_pairs = np.sqrt(np.reshape(pgv, (2, 2)).prod(axis=1))
    factors = np.repeat(np.median(of_pairs) / of_pairs, 2)
    of_set = gmean(factors * [each.spectrum(result.period)[0] for each in RECORDS])
    # Turning a pair brings its second component onto x.
    exact = of_set * 1.5 / (factors * [each.pga_g for each in RECORDS])
    median = np.exp(np.median(np.log(exact)))
    assert (result.pairs, result.records, result.three_dimensional_factor) == (2, 4, 1.2)
    assert list(result.intensities["collapse_sa_g"]) == approx(exact, rel=0.005)
    assert result.median_collapse_sa_g == approx(median, rel=0.005)
    assert result.cmr == approx(1.2 * median / 1.5, rel=0.005)
    assert result.acmr == approx(result.ssf * result.cmr)
    probability = norm.cdf(-math.log(result.acmr) / result.uncertainty)
    assert result.collapse_probability == approx(probability)
    adjusted = next(each for each in result.plot_fragility().lines if "SSF" in each.get_label())
    assert np.interp(1.5, *adjusted.get_data()) == approx(probability, abs=0.002)
    assert set(figures(result)) == {"ida", "fragility", "pushover"}


def test_the_verdict_changes_where_the_acmr_reaches_its_limit(made_up):
    result = made_up(1.5)
    at_limit = 1.5 * result.acceptable_acmr / result.acmr
    assert made_up(0.98 * at_limit).verdict == "fail"
    assert made_up(1.02 * at_limit).verdict == "pass"
    cannot_fail = [Note("No failure.", NoteKind.CANNOT_FAIL)]
    assert made_up(1.02 * at_limit, notes=((), cannot_fail)).verdict == "undecided"


def test_each_direction_has_its_own_mode_and_ends_at_the_corners_drift(frame, pushovers):
    modes = cw.modal(frame, 6, p_delta=True)
    both = (modes.mass_participation, modes.mass_participation_across)
    periods = [modes.periods[np.argmax(shares > shares.max() / 2)] for shares in both]
    assert [each.first_period for each in pushovers] == approx(periods, rel=0.01)
    along, across = pushovers
    low, roof = modes.shapes[f"mode_{modes.directions.index('x') + 1}"]
    c0 = roof * (low + roof) / (low**2 + roof**2)
    strength_over_weight = along.strength * 4.44822 / 3000
    yielding = c0 * strength_over_weight * 386.09 * (periods[0] / 2 / math.pi) ** 2
    assert along.yield_displacement == approx(yielding, rel=0.01)

    push = cw.pushover(
        frame, DRIFT_PCT, direction=across.direction, pattern="modal", p_delta=True, angle=90
    )
    roof_drift = np.interp(DRIFT_PCT, push.curve["corner_drift_pct"], push.drift_pct)
    assert roof_drift < 0.8 * DRIFT_PCT
    assert across.ultimate_displacement * 25.4 == approx(roof_drift * 120, rel=0.01)


def test_overstrength_and_ductility_are_the_means_of_both_directions(made_up, pushovers):
    result = made_up(1.5, base_shear=100)
    along, across = pushovers
    ductility = (along.ductility + across.ductility) / 2
    assert result.ductility == approx(ductility)
    assert result.ssf == approx(p695.spectral_shape_factor(result.period, ductility, 1.5))
    assert result.overstrength == approx((along.strength + across.strength) * 4.44822 / 200)
    assert result.pushovers["overstrength"].mean() == approx(result.overstrength)
    assert list(result.pushovers["angle"]) == [0, 90]


def test_the_search_climbs_slowly_when_the_roof_moves_far_across(made_up):
    def first_climb(across):
        runs = made_up(100, across=across, tolerance=0.6).runs
        return runs["sa_g"][1] / runs["sa_g"][0]

    assert first_climb(1e4) == approx(1.5)
    assert first_climb(0.0) > 2


def test_real_runs_collapse_by_the_drift_at_a_corner(frame):
    quick = {"collapse": CRITERIA, "tolerance": 0.6, "options": QUICK, "executor": Inline()}
    runs = cw.collapse_margin(frame, [pair(1, 2)], angle=90, **quick).runs
    collapsed = runs["status"] == "strength_lost"
    assert collapsed.any() and not collapsed.all()
    assert list(runs["peak_corner_drift_pct"] >= DRIFT_PCT) == list(collapsed)
    assert {task.options["angle"] for task in quick["executor"].tasks} == {90}


def test_a_plane_wall_refuses_a_pair():
    with pytest.raises(cw.InputError, match="has two components"):
        cw.collapse_margin(cw.load("eljadei-100"), [pair(1, 2)])
