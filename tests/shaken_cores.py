"""Small cores that have weights and a site, and short pairs to shake them."""

from small_cores import CHANNEL, core_of, turned

import cwmodels as cw

QUICK = {"dt": 0.01, "rest": 0}
FLOORS = {
    "count": 4,
    "height": 3000,
    "weight": 1500,
    "mass_centre": [0, 0],
    "gyration_radius": 3000,
}
SITE = {"sds": 1.0, "sd1": 0.6}


def shaken_core(*paths, **stories):
    floors = FLOORS | stories
    piers = [{"path": path, "section": "bars", "gravity": 300} for path in paths]
    return core_of(*piers, stories=floors, seismic=SITE)


def channel(degrees=0, **stories):
    """It twists under load along its web, which lies along y unless it is turned."""
    (centre,) = turned([[500, 2000]], degrees)
    return shaken_core(turned(CHANNEL, degrees), mass_centre=centre, **stories)


def motion(seed):
    return cw.synthetic_record(seed, duration=1)


def pair(first, second):
    return cw.record_pair(motion(first), motion(second))
