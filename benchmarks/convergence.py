"""Push generated walls to 4% drift with the recommended model, and count stalls and false failures.

python benchmarks/convergence.py          100 walls of all kinds
python benchmarks/convergence.py --tall   200 walls of 20 to 60 stories, under heavy gravity load
python benchmarks/convergence.py --cores  50 cores, each pushed at a random angle

Half the walls have P-delta. The two tests of a failure do not use the solver's own test:
a pier that fails in shear must have carried nearly its strength, and the first failure of any
pier must come again at the same drift when the steps are a quarter as long.
"""

import argparse
import sys
from collections import Counter
from typing import NamedTuple

from generated_cores import generated_core, push_angle
from generated_walls import generated_wall
from loky import get_reusable_executor
from tall_walls import tall_wall

import cwmodels as cw
from cwmodels.analysis.pushover.result import Pushover
from cwmodels.analysis.pushover.run import STEP_PCT
from cwmodels.builders.members import PIER_FAILURES
from cwmodels.notes import NoteKind, of_kind

TARGET_DRIFT_PCT = 4
LEAST_SHEAR_SHARE = 0.85  # of the strength, that a pier must have carried to fail in shear
DRIFT_TOLERANCE = 0.1  # on the drift at the first failure, between the two sizes of step
_SEEDS_IN_A_ROUND = {"walls": 1, "tall": 4, "cores": 6}
_USUAL_COUNTS = {"walls": 100, "tall": 200, "cores": 50}


class Outcome(NamedTuple):
    status: str
    fallbacks: list[str]
    faults: list[str]


def shear_strengths(frame: cw.Frame) -> dict[str, float]:
    """The peak force of each story's lowest shear spring, read from the commands, in kips."""
    by_tag = {(command[0], command[2]): command for command in frame.commands if len(command) > 2}
    strengths: dict[str, float] = {}
    for segment, element in frame.segments:
        command = by_tag["element", element]
        if segment.leg:  # from the element to its integration, its section and its first spring
            command = by_tag["section", by_tag["beamIntegration", command[6]][4]][:4]
        spring = by_tag["uniaxialMaterial", command[-1]]
        forces = spring[spring.index("-posEnv") + 1 : spring.index("-negEnv") : 2]
        strengths.setdefault(str(segment.place), max(map(float, forces)))
    return strengths


def false_shear_failures(frame: cw.Frame, run: Pushover) -> list[str]:
    """Shear springs that failed although they never carried nearly their strength."""
    strengths = shear_strengths(frame)
    places = [str(place) for place in frame.structure.sections]
    shears = run._outputs["leg_foot_shear" if frame.wall.is_core else "foot_shear"]
    faults = []
    for event in run._events:
        if event.event == "shear failure" and not event.decisive:
            place = str(event.member)
            carried = abs(shears[:, places.index(place)]).max()
            if carried < LEAST_SHEAR_SHARE * strengths[place]:
                faults.append(f"shear failure at {carried / strengths[place]:.0%}, in {place}")
    return faults


def first_failure_drift(run: Pushover) -> float | None:
    events = run.events
    failures = events[events["event"].isin(PIER_FAILURES) & events["member"].str.startswith("pier")]
    return float(failures["drift_pct"].iloc[0]) if len(failures) else None


def frame_of(seed: int, kind: str) -> cw.Frame:
    if kind == "cores":
        return cw.FiberBuilder().build(generated_core(seed), angle=push_angle(seed))
    return cw.FiberBuilder().build(tall_wall(seed) if kind == "tall" else generated_wall(seed))


def push(seed: int, kind: str = "walls") -> Outcome:
    frame = frame_of(seed, kind)
    # The kinds of wall repeat with the seeds, so each kind is tried both ways.
    period = _SEEDS_IN_A_ROUND[kind]
    p_delta = seed % (2 * period) >= period
    run = cw.pushover(frame, TARGET_DRIFT_PCT, p_delta=p_delta, outputs=["story_forces"])
    faults = false_shear_failures(frame, run)
    faults += of_kind(run.notes, NoteKind.SOLVER_LEAP)
    if run.status == "not_converged":
        faults.append("stalled")
    if drift := first_failure_drift(run):
        finer = cw.pushover(frame, TARGET_DRIFT_PCT, p_delta=p_delta, step_pct=STEP_PCT / 4)
        finer_drift = first_failure_drift(finer) or finer.drift_pct[-1]
        if finer_drift > (1 + DRIFT_TOLERANCE) * drift:
            faults.append(f"fails at {drift:.2f}%, but at {finer_drift:.2f}% in shorter steps")
    return Outcome(run.status, list(run.fallbacks["fallback"]), faults)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", type=int, nargs="?", default=1000)
    parser.add_argument("count", type=int, nargs="?")
    for kind in ("tall", "cores"):
        parser.add_argument(f"--{kind}", dest="kind", action="store_const", const=kind)
    parser.set_defaults(kind="walls")
    options = parser.parse_args()
    count = options.count or _USUAL_COUNTS[options.kind]
    seeds = range(options.first_seed, options.first_seed + count)
    outcomes = list(get_reusable_executor().map(push, seeds, [options.kind] * count))

    print(dict(Counter(outcome.status for outcome in outcomes)))
    fallbacks = Counter(label for outcome in outcomes for label in outcome.fallbacks)
    for label, times in fallbacks.most_common():
        print(f"{times:6} {label}")
    faulty = {seed: each.faults for seed, each in zip(seeds, outcomes, strict=True) if each.faults}
    for seed, faults in faulty.items():
        print(f"seed {seed}: {'; '.join(faults)}")
    print(f"{len(faulty)} of {count} walls stalled or failed falsely")
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main())
