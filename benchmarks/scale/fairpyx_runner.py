"""Run one algorithm of fairpyx: JSON in, JSON out.

fairpyx needs NumPy 1 and FairChair NumPy 2, so this script runs under another interpreter.
"""

import json
import sys
import time

import fairpyx
import fairpyx.algorithms

if __name__ == "__main__":
    given = json.load(sys.stdin)
    instance = fairpyx.Instance(
        valuations={f"r{r}": dict(enumerate(row)) for r, row in enumerate(given["utility"])},
        agent_capacities={f"r{r}": load for r, load in enumerate(given["max_load"])},
        agent_conflicts={f"r{r}": set(papers) for r, papers in enumerate(given["conflicts"])},
        item_capacities=dict(enumerate(given["max_reviews"])),
    )
    started = time.perf_counter()
    bundles = fairpyx.divide(getattr(fairpyx.algorithms, sys.argv[1]), instance=instance)
    seconds = time.perf_counter() - started
    pairs = [(int(name[1:]), paper) for name, papers in bundles.items() for paper in papers]
    json.dump({"seconds": seconds, "pairs": pairs}, sys.stdout)
