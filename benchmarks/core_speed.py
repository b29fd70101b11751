"""The speed and memory of cores, as ratios measured in one run.

python benchmarks/core_speed.py [FIRST SECOND] [--units g] [--scale 2] [--seconds S]

FIRST and SECOND are the files of a record pair. Without them, only the growth with size is run.
"""

import argparse
import math
import re
import time
import tomllib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import core_baseline
import numpy as np
from speed import report

import cwmodels as cw
from cwmodels.engine.loader import load_opensees
from cwmodels.motions.record_pair import RecordPair

EXAMPLE = Path(__file__).parents[1] / "examples" / "twenty-story-core.toml"
TIMES_FASTER = 10
ROOF_GAP_PCT = 5
GROWTH = 10
MOST_GROWTH_IN_COST = 15
_SMALL_STORIES = 5
_PIER_SPACING = 5000  # mm: a channel's flange and a door
_FLANGE = 3200
_WEB = 7000
_SMALL_PIERS = 2
_GRAVITY_IN_A_PIER = 10_000  # kN, at its base
_WEIGHT_OF_A_PIER = 25_000  # kN, over all the floors
_SHAKING = (2.0, 0.3)  # seconds, and g
_STEP = 0.01  # s


class Cost(NamedTuple):
    elements: int
    step_seconds: float
    megabytes: float


def strongest_window(pair: RecordPair, seconds: float) -> RecordPair:
    """The part that has the greatest Arias intensity."""
    samples = min(round(seconds / pair.dt), pair.npts)
    squares = pair.acceleration_g**2 + pair.across_g**2
    first = int(np.convolve(squares, np.ones(samples), "valid").argmax())
    return pair.window(first * pair.dt, seconds)


def _timed(work: Callable[[], object]) -> tuple[float, object]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def against_baseline(pair: RecordPair) -> None:
    """Both sides stop at the record's end, and neither is timed while it reads the wall."""
    wall = cw.load(EXAMPLE)
    runs = {}
    for model in ("mvlem", "recommended"):
        frame = cw.FiberBuilder(model).build(wall)
        runs[model] = _timed(partial(cw.history, frame, pair, rest=0))
    _, same_core = runs["mvlem"]
    rayleigh = cw.Damping().coefficients(same_core.first_period)
    parts = core_baseline.parts_of(wall)
    plain, (along, across) = _timed(partial(core_baseline.history, parts, pair, rayleigh))
    print(f"MVLEM_3D: {plain:.1f} s; roof {along:.1f} mm along and {across:.1f} mm across.")
    for model, (ours, run) in runs.items():
        detail = (
            f"{ours:.1f} s, {run.steps} steps, {run.status}; roof "
            f"{run.peak_roof_displacement:.1f} mm along and "
            f"{run.peak_roof_displacement_across:.1f} mm across."
        )
        report(f"A record pair, {model}: times faster", plain / ours, ">=", TIMES_FASTER, detail)
    # `recommended` has other laws and another mesh, so its roof need not agree.
    for name, ours, theirs in (
        ("along", same_core.peak_roof_displacement, along),
        ("across", same_core.peak_roof_displacement_across, across),
    ):
        gap = 100 * abs(ours / theirs - 1)
        report(f"The roof {name}, mvlem: percent from MVLEM_3D's", gap, "<=", ROOF_GAP_PCT)


def row_of_channels(stories: int, piers: int) -> cw.Wall:
    """The example's sections, with the same gravity stress and weight for a pier at any size."""
    starts = [_PIER_SPACING * index for index in range(piers)]
    channels = [
        {
            "path": [[x + _FLANGE, 0], [x, 0], [x, _WEB], [x + _FLANGE, _WEB]],
            "section": "lower",
            "gravity": _GRAVITY_IN_A_PIER / stories,
        }
        for x in starts
    ]
    beams = [
        {"ends": [[left + _FLANGE, y], [right, y]], "section": "link"}
        for left, right in pairwise(starts)
        for y in (0, _WEB)
    ]
    tables = tomllib.loads(EXAMPLE.read_text())
    length = starts[-1] + _FLANGE
    floors = {
        "count": stories,
        "height": tables["stories"]["height"],
        "weight": _WEIGHT_OF_A_PIER * piers / stories,
        "mass_centre": [length / 2, _WEB / 2],
        "gyration_radius": math.hypot(length, _WEB) / math.sqrt(12),
    }
    return cw.Wall(**tables | {"stories": floors, "pier": channels, "beam": beams})


def _peak_megabytes() -> float:
    """Linux only. Unlike `ru_maxrss`, it does not start from the parent's peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def cost_of(stories: int, piers: int) -> Cost:
    """For a fresh process. The `mvlem` model has one element a story, at any height."""
    wall = row_of_channels(stories, piers)
    pair = cw.record_pair(*(cw.synthetic_record(seed, *_SHAKING) for seed in (1, 2)))
    builder = cw.FiberBuilder("mvlem")
    shake = partial(cw.history, record=pair, dt=_STEP, rest=0)
    load_opensees()
    after_imports = _peak_megabytes()

    frame = builder.build(wall)
    marks: list[tuple[float, float]] = []
    run = shake(frame, progress=lambda share: marks.append((share, time.perf_counter())))
    if run.status != "completed":
        raise RuntimeError(f"{stories} stories of {piers} piers: {run.status}")
    # Between two reports of progress, so that gravity and the modes do not count.
    share, elapsed = np.subtract(marks[-2], marks[0])
    return Cost(
        len(frame.segments), elapsed / (share * run.steps), _peak_megabytes() - after_imports
    )


def _cost_in_a_child(stories: int, piers: int) -> Cost:
    with ProcessPoolExecutor(1, get_context("spawn")) as child:
        return child.submit(cost_of, stories, piers).result()


def growth() -> None:
    small = _cost_in_a_child(_SMALL_STORIES, _SMALL_PIERS)
    for what, size in (
        ("stories", (GROWTH * _SMALL_STORIES, _SMALL_PIERS)),
        ("legs", (_SMALL_STORIES, GROWTH * _SMALL_PIERS)),
    ):
        large = _cost_in_a_child(*size)
        detail = (
            f"{small.elements} to {large.elements} wall elements; "
            f"{1000 * small.step_seconds:.1f} to {1000 * large.step_seconds:.1f} ms."
        )
        ratio = large.step_seconds / small.step_seconds
        report(f"Ten times the {what}: time for a step", ratio, "<=", MOST_GROWTH_IN_COST, detail)
        detail = f"{small.megabytes:.1f} to {large.megabytes:.1f} MB above the imports."
        ratio = large.megabytes / small.megabytes
        report(f"Ten times the {what}: peak memory", ratio, "<=", MOST_GROWTH_IN_COST, detail)


def main() -> None:
    parser = argparse.ArgumentParser(description="The speed and memory of cores.")
    parser.add_argument("records", nargs="*", type=Path, help="the two files of a record pair")
    parser.add_argument("--units", default="g")
    parser.add_argument("--scale", type=float, default=2.0)
    parser.add_argument("--seconds", type=float, help="use only the strongest window")
    arguments = parser.parse_args()
    if len(arguments.records) not in (0, 2):
        parser.error("give both files of a record pair, or none")
    if arguments.records:
        components = (cw.read_record(path, arguments.units) for path in arguments.records)
        pair = cw.record_pair(*components).scaled(arguments.scale)
        against_baseline(strongest_window(pair, arguments.seconds) if arguments.seconds else pair)
    growth()


if __name__ == "__main__":
    main()
