"""Pairs of components: their spectrum, and how a set is joined into them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shaken_cores import motion, pair

import cwmodels as cw
from cwmodels.motions.paired_set import paired_set
from cwmodels.motions.pairs import pair_up
from cwmodels.motions.record_set import read_set


def named(names):
    return [replace(motion(seed), name=name) for seed, name in enumerate(names.split())]


def test_the_spectrum_of_a_pair_is_the_largest_over_every_rotation():
    first = motion(1).acceleration_g
    second = motion(2).acceleration_g
    periods = [0.1, 0.4, 1.5]
    rotated = [
        cw.Record(first * np.cos(angle) + second * np.sin(angle), 0.01).spectrum(periods)
        for angle in np.radians(np.arange(180))
    ]
    assert pair(1, 2).spectrum(periods) == approx(np.max(rotated, axis=0), rel=1e-4)


def test_a_turned_pair_is_rotated_and_not_mirrored():
    given = pair(1, 2)
    turned = given.turned()
    expected = 1j * (given.acceleration_g + 1j * given.across_g)
    assert turned.acceleration_g + 1j * turned.across_g == approx(expected)


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        ("a.HNE.txt b.HNE.txt a.HNN.txt b.HNN.txt", [(0, 2), (1, 3)]),
        ("CI.CCC..BHN.2019.185 CI.CCC..BHE.2019.185 s_HN1.csv s_HN2.csv", [(0, 1), (2, 3)]),
        ("a.HNE.txt a.BHN.txt a.HNZ.txt a.HN1.txt", [(0,), (1,), (2,), (3,)]),
        ("ele_ns.txt ele_ew.txt", [(0, 1)]),
    ],
)
def test_channel_codes_show_a_pair(names, groups):
    assert pair_up(names.split()) == groups


def test_a_set_is_paired_as_named_then_by_names_then_in_order():
    records = [*named("p a_NS q r a_EW s"), pair(8, 9)]
    joined = paired_set(read_set(records), [("s", "q")])
    names = [each.name for each in joined.records]
    assert names == ["p + r", "a_NS + a_EW", "s + q", records[-1].name]
    assert joined.records[2].across_g == approx(records[2].acceleration_g, abs=1e-9)
    (warning,) = joined.notes
    assert "in the order given: p + r." in warning


def test_a_record_that_is_left_over_is_refused():
    with pytest.raises(cw.InputError, match=r"lone.*no partner.*--pair"):
        paired_set(read_set(named("a_NS lone a_EW")))


def test_pairs_are_the_same_only_if_both_components_are():
    assert len(read_set([pair(1, 2), pair(1, 3), pair(4, 3)]).records) == 3
    for again in (pair(1, 2), pair(2, 1)):
        with pytest.raises(cw.InputError, match="same motion"):
            read_set([pair(1, 2), again])
