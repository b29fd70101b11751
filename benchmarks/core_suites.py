"""Suites of record pairs on cores, on every processor.

python benchmarks/core_suites.py FOLDER [--tower CORE-42.toml]

The folder's records are in g. The twenty-story example takes all its pairs, and each run that
collapses is repeated at a short fixed step, to show a false failure.

With --tower, the first 11 pairs shake that core instead, and the suite is timed. It is the core of
Kolozvari, Abdullah, Dragovich and Lepage (2026), whose file has no bars. The bars, gravity loads
and spectrum that it gets here are ours, for timing only: the result says nothing of that building.
"""

import argparse
import math
import time
import tomllib
from functools import partial
from itertools import pairwise
from pathlib import Path

from loky import get_reusable_executor
from speed import report

import cwmodels as cw

EXAMPLE = Path(__file__).parents[1] / "examples" / "twenty-story-core.toml"
SHORT_STEP = 0.005  # s
TOWER_PAIRS = 11
TOWER_MINUTES = 15
_SHARE_OF_WEIGHT_ON_CORE = 0.45
_LEG_BARS = {
    "steel": "s",
    "ratios": {"vertical": 0.01, "horizontal": 0.008, "boundary": 0.02, "hoops": 0.015},
}
_BEAM_BARS = {
    "steel": "s",
    "cover": 1.5,
    "diagonal": {"bars": 8, "bar": 1.27, "layers": 2, "angle": 14},
    "stirrups": {"bar": 0.625, "spacing": 4, "legs": 4, "legs_across": 4},
}


def with_bars(path: Path) -> cw.Wall:
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    for section in tables["section"].values():
        section.update(_LEG_BARS if section["shape"] == "leg" else _BEAM_BARS)
    lengths = [sum(math.dist(*leg) for leg in pairwise(pier["path"])) for pier in tables["pier"]]
    for pier, length in zip(tables["pier"], lengths, strict=True):
        share = _SHARE_OF_WEIGHT_ON_CORE * length / sum(lengths)
        pier["gravity"] = {key: share * each for key, each in tables["stories"]["weight"].items()}
    steel = {"s": {"fy": 60, "fy_expected": 69, "fu": 95}}
    return cw.Wall(**tables, steel=steel, seismic={"sds": 1.0, "sd1": 0.5})


def _status_at_a_short_step(wall: cw.Wall, pair: cw.Record) -> str:
    frame = cw.FiberBuilder().build(wall)
    return cw.history(frame, pair, dt=SHORT_STEP, collapse=cw.CollapseCriteria()).status


def read_pairs(folder: Path) -> list[cw.Record]:
    """The two components of a recording have neighbouring names."""
    records = [cw.read_record(path, "g") for path in sorted(folder.iterdir())]
    return [cw.record_pair(*two) for two in zip(records[::2], records[1::2], strict=True)]


def run_suite(wall: cw.Wall, pairs: list[cw.Record]) -> tuple[float, cw.Result]:
    start = time.perf_counter()
    suite = cw.suite(wall, pairs)
    minutes = (time.perf_counter() - start) / 60
    print(suite, suite.runs.to_string(), f"{minutes:.1f} minutes", sep="\n", flush=True)
    unfinished = (~suite.runs["status"].isin(["completed", "strength_lost"])).sum()
    report(f"Runs that did not end, of {len(pairs)}", unfinished, "<=", 0)
    return minutes, suite


def main() -> None:
    parser = argparse.ArgumentParser(description="Suites of record pairs on cores.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tower", type=Path)
    arguments = parser.parse_args()
    pairs = read_pairs(arguments.folder)
    if arguments.tower:
        minutes, _ = run_suite(with_bars(arguments.tower), pairs[:TOWER_PAIRS])
        report(f"The tower under {TOWER_PAIRS} pairs: minutes", minutes, "<=", TOWER_MINUTES)
        return

    wall = cw.load(EXAMPLE)
    _, suite = run_suite(wall, pairs)
    by_name = {pair.name: pair for pair in pairs}
    fallen = suite.runs.query("status == 'strength_lost'")
    again = [by_name[run.record].scaled(run.scale) for run in fallen.itertuples()]
    statuses = list(get_reusable_executor().map(partial(_status_at_a_short_step, wall), again))
    false = sum(status != "strength_lost" for status in statuses)
    report(f"Collapses that a short step does not give, of {len(again)}", false, "<=", 0)


if __name__ == "__main__":
    main()
