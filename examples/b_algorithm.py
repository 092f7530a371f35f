"""A small B-algorithm that stands in for yours: b_algorithm.py MODEL TRACE [--keep-cuts].

It borrows only the LP solver from bilp-exact. The model must be in the paper's form.
"""

import json
import sys
from itertools import count

from bilp_exact import read, solve


def iterate(model, booleans, cuts):
    """(12): the Booleans of the lexicographic maximum within the cuts, or None if there is none."""
    lp = model.relaxed()
    xs = [lp.variable(name) for name in booleans]
    for signs, upper in cuts.values():
        lp.add(sum(sign * x for sign, x in zip(signs, xs, strict=False)) <= upper)
    for x in xs:
        lp.maximize(x)
        if (result := solve(lp)).status == "infeasible":
            return None
        x.fix(result.objective)
    return [x.lower for x in xs]


def run(model, *, keep_cuts):
    """Yield each step as a trace has it."""
    booleans, cuts = [x.name for x in model.variables if x.is_integer], {}
    for number in count(1):
        point = iterate(model, booleans, cuts)
        if point is None:
            yield {"point": None}
            return
        step = {"point": dict(zip(booleans, map(str, point), strict=True))}
        first_fraction = next((j for j, value in enumerate(point) if 0 < value < 1), None)
        if first_fraction is None:
            yield step
            return
        # (11): with no basis at hand, drop each cut that the maximum does not depend on.
        for old in [] if keep_cuts else list(cuts):
            others = {k: cut for k, cut in cuts.items() if k != old}
            if iterate(model, booleans, others) == point:
                cuts = others
                step.setdefault("dropped", []).append(old)
        prefix = point[:first_fraction]
        cuts[number] = [1 if bit else -1 for bit in prefix] + [1], sum(prefix)  # (13)
        yield step


if __name__ == "__main__":
    steps = list(run(read(sys.argv[1]), keep_cuts="--keep-cuts" in sys.argv))
    with open(sys.argv[2], "w") as file:
        print('{"format": "bilp-exact-trace", "version": 1, "runs": [{"steps": [', file=file)
        print(",\n".join(f"  {json.dumps(step)}" for step in steps), "]}]}", sep="\n", file=file)
