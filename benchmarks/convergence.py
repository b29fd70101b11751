"""Push generated walls to 4% drift with the recommended model; every other one has P-delta.

python benchmarks/convergence.py [FIRST_SEED] [COUNT]
"""

import sys
from collections import Counter

from generated_walls import generated_wall
from loky import get_reusable_executor

import cwmodels as cw


def push(seed: int) -> tuple[str, list[str]]:
    result = cw.pushover(cw.FiberBuilder().build(generated_wall(seed)), 4, p_delta=seed % 2 == 1)
    return result.status, list(result.fallbacks["fallback"])


if __name__ == "__main__":
    first, count = [*map(int, sys.argv[1:]), *(1000, 100)[len(sys.argv) - 1 :]]
    runs = list(get_reusable_executor().map(push, range(first, first + count)))
    print(dict(Counter(status for status, _ in runs)))
    for label, times in Counter(label for _, labels in runs for label in labels).most_common():
        print(f"{times:6} {label}")
    sys.exit(sum(status == "not_converged" for status, _ in runs) > 0.02 * count)
