"""Another implementation of the B-algorithm, with no simplex: it tries every basis.

It knows all the optimal bases of each iterate, and so can make every choice that the paper allows.
"""

from itertools import combinations

from gmpy2 import mpq


def every_trace(model):
    """Each trace of the lexmax of a model in the paper's form, with no equations."""
    size = len(model.variables)
    booleans = sum(x.is_integer for x in model.variables)
    rows = [([mpq(row.terms.get(j, 0)) for j in range(size)], mpq(row.upper)) for row in model.rows]
    rows += [(_unit(size, j, -1), mpq(0)) for j in range(size)]
    rows += [(_unit(size, j, 1), mpq(1)) for j in range(booleans)]
    for steps in _runs(dict(enumerate(rows, -len(rows))), booleans, 1):
        yield {"format": "bilp-exact-trace", "version": 1, "runs": [{"steps": steps}]}


def _runs(rows, booleans, number):
    """Cuts have keys from 1, and the model's own rows and bounds have negative ones."""
    choices = {
        tuple(key for key in rows if key > 0 and key not in nonbasic): x
        for nonbasic, x in _optimal_bases(rows, booleans)
    }
    if not choices:
        yield [{"point": None}]
    for dropped, x in choices.items():
        point = [str(value) for value in x]
        alpha = next((j for j in range(booleans) if x[j].denominator != 1), None)
        if alpha is None:
            yield [{"point": point}]
            return
        terms = [2 * value - 1 for value in x[:alpha]] + _unit(len(x) - alpha, 0, 1)
        kept = {key: row for key, row in rows.items() if key not in dropped}
        for rest in _runs(kept | {number: (terms, sum(x[:alpha]))}, booleans, number + 1):
            yield [{"point": point, "dropped": list(dropped)}, *rest]


def _optimal_bases(rows, booleans):
    size = len(rows[-1][0])
    for tight in combinations(rows, size):
        inverse = _inverse([rows[key][0] for key in tight])
        if inverse is None:
            continue
        # Column k of the inverse is how x moves with side k. It must not fall lexicographically.
        if any([row[k] for row in inverse[:booleans]] < [0] * booleans for k in range(size)):
            continue
        x = [_dot(row, [rows[key][1] for key in tight]) for row in inverse]
        if all(_dot(terms, x) <= side for terms, side in rows.values()):
            yield tight, x


def _inverse(matrix):
    size = len(matrix)
    rows = [row + _unit(size, i, 1) for i, row in enumerate(matrix)]
    for k in range(size):
        i = next((i for i in range(k, size) if rows[i][k]), None)
        if i is None:
            return None
        pivot, rows[i] = [a / rows[i][k] for a in rows[i]], rows[k]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[size:] for row in rows]


def _unit(size, place, entry):
    return [mpq(entry if j == place else 0) for j in range(size)]


def _dot(terms, x):
    return sum(a * b for a, b in zip(terms, x, strict=True))
