"""Hands a model's scores to stock CaDiCaL, and counts its conflicts.

    python3 guide_cadical.py FILE...

CaDiCaL first decides the variable with the highest number, as true. So renumbering sets
its first order, and flipping signs its first phases.
"""

import random
import re
import statistics
import subprocess
import sys
from collections import defaultdict

import satstream


def conflicts(literals: list[int], urgency: list[float], truth: list[float]) -> int:
    """The most urgent variable is decided first. Both lists start at variable 1."""
    renamed = {0: 0}
    for number, v in enumerate(sorted(range(len(truth)), key=urgency.__getitem__), 1):
        renamed[v + 1] = number if truth[v] >= 0.5 else -number
        renamed[-v - 1] = -renamed[v + 1]
    body = " ".join(str(renamed[literal]) for literal in literals)
    solver = subprocess.run(
        # Its lucky phases would try some fixed assignments before ours.
        ["cadical", "--lucky=0", "-n"],
        input=f"p cnf {len(truth)} {literals.count(0)}\n{body}\n",
        capture_output=True,
        text=True,
    )
    if solver.returncode not in (10, 20):
        raise SystemExit(f"CaDiCaL failed: {solver.stderr}")
    found = re.search(r"^c conflicts:\s+(\d+)", solver.stdout, re.MULTILINE)
    return int(found[1]) if found else 0


def main() -> None:
    rng = random.Random(0)
    groups = defaultdict(list)
    formulas = [satstream.read_dimacs(file) for file in sys.argv[1:]]
    for formula, said in zip(formulas, satstream.load_model().predict(formulas)):
        literals, truth = formula.literals.tolist(), list(said.true_probabilities)
        as_given = list(range(len(truth)))
        arms = [
            (list(said.core_probabilities), truth),
            ([rng.random() for _ in truth], [rng.random() for _ in truth]),
            (as_given, [1.0] * len(truth)),
        ]
        # Where the model has found a solution, the solver has nothing left to do.
        group = "solved" if said.violated == 0 else "unsolved"
        groups[group].append([conflicts(literals, *arm) for arm in arms])
    print(f"{'mean conflicts':28}{'scores':>10}{'random':>10}{'none':>10}")
    for group, rows in sorted(groups.items()):
        means = "".join(f"{statistics.mean(arm):10.1f}" for arm in zip(*rows))
        print(f"{f'{len(rows)} {group} by the model':28}{means}")


if __name__ == "__main__":
    main()
