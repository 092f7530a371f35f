"""Checking a file in VIPR 1.0 or 1.1, the format of github.com/scipopt/vipr, in one pass.

Our own version, `symmetry-1`, is VIPR 1.1 with the section SYM and the rule `sym`.

proofs/coq/Certificate.v has `check_vipr`, `_goal` and `_derive` without the reading, and proves
that what passes them is true.
"""

from collections import Counter
from fractions import Fraction
from typing import Any
from urllib.parse import unquote

from bilp_exact.certificate.checker.claim import ClaimedRange, infeasible, within
from bilp_exact.certificate.checker.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LinearConstraint,
    Permutation,
    Vector,
)
from bilp_exact.certificate.checker.numbers import brief, fraction, natural, ratio
from bilp_exact.certificate.checker.outcome import Refused, Unreadable, Verification, quoted
from bilp_exact.certificate.checker.problem import StatedProblem, StatedRow, require_same
from bilp_exact.certificate.checker.rules import Lines, Parts, ProofLine, Rules
from bilp_exact.certificate.checker.source import Words
from bilp_exact.certificate.checker.weak import BoundLines, WeakSteps

_SENSES = {"L": AT_MOST, "E": EQUAL, "G": AT_LEAST}
_WITH_SYMMETRY = "symmetry-1"
_ABSURDITY = LinearConstraint(Vector({}), AT_LEAST, Fraction(1))


def check_vipr(words: Words, model: Any) -> Verification:
    """Check a file, whose solutions prove the primal bound, and whose derivations the rest."""
    version, problem = _problem(words)
    scale = Fraction(1) if model is None else require_same(problem, model)
    claimed = _relation(words, problem)
    best = _best_solution(words, problem)
    goal = _goal(problem, claimed, best)
    symmetries = _symmetries(words, problem) if version == _WITH_SYMMETRY else []
    _derive(words, Rules(problem, best), symmetries, goal)
    _skip_comments(words)
    if words.peek():
        raise Refused(f"found {quoted(words.peek())} after the last derivation that DER counts")

    if claimed is None:
        return infeasible()
    if model is None:
        return within(claimed, problem.sense, best is not None, problem.constant)
    return within(claimed.moved(1 / scale, model.objective.constant), model.sense, best is not None)


def _goal(
    problem: StatedProblem, claimed: ClaimedRange | None, best: Fraction | None
) -> LinearConstraint | None:
    """Hold the claim against the best solution. Returns what the derivations must show."""
    line = problem.lines["RTP"]
    if claimed is None:
        if best is not None:
            raise Refused("the claim is infeasibility, yet a feasible solution is listed", line)
        return _ABSURDITY

    sense = AT_LEAST if problem.sense == "min" else AT_MOST
    bound, reached = claimed if sense == AT_LEAST else claimed[::-1]
    if reached is not None and (best is None or sense * best > sense * reached):
        raise Refused(f"no solution listed reaches the claimed value {brief(reached)}", line)
    if bound is None:
        return None
    goal = LinearConstraint(problem.objective, sense, bound)
    # The derivations speak only of points better than the best solution. This covers the rest.
    if best is not None and not goal.admits(best):
        raise Refused(f"a solution of value {brief(best)} beats the bound {brief(bound)}", line)
    return goal


def _derive(
    words: Words, rules: Rules, symmetries: list[Permutation], goal: LinearConstraint | None
) -> None:
    """Check every derivation. One of them must give `goal` and rest on no assumption."""
    _section(words, "DER")
    weak = WeakSteps(rules)
    lack = "no derivation gives the claim"
    for _ in range(natural(words.word())):
        words.renew_allowance()
        label, line = _label(words), words.line
        try:
            stated = _constraint(words, rules.problem)
            derived = _reason(words, rules, weak, symmetries, stated)
            last_use = words.word()
            rules.lines.append(derived, None if last_use == "-1" else natural(last_use))
        except Refused as fault:
            raise Refused(f"in {quoted(label)}, {fault.reason}", line) from None
        words.accept("global")  # SCIP's mark on a bound. We see for ourselves which are global.
        weak.note(derived)
        if goal is not None and derived.constraint.dominates(goal):
            if derived.assumptions:
                index = min(derived.assumptions)
                lack = f"the claim still rests on the assumption with index {index}"
            else:
                goal = None
    if goal is not None:
        raise Refused(lack)


def _reason(
    words: Words,
    rules: Rules,
    weak: WeakSteps,
    symmetries: list[Permutation],
    stated: LinearConstraint,
) -> ProofLine:
    words.expect("{")
    rule = words.expect("asm", "lin", "rnd", "uns", "sol", *(["sym"] if symmetries else []))
    if rule == "asm":
        line = rules.asm(stated)
    elif rule == "sol":
        line = rules.sol(stated)
    elif rule == "uns":
        line = rules.uns(stated, *map(natural, words.take(4)))
    elif rule == "sym":
        (k,), i = _indices(words.take(1), len(symmetries), "symmetry"), natural(words.word())
        line = rules.sym(
            stated, symmetries[k], i, _map(words, rules.lines.next_index, "constraint")
        )
    elif words.peek() == "incomplete":
        raise Refused("the step is incomplete: it has no multipliers, which viprcomp can add")
    elif rule == "rnd":
        line = rules.rnd(stated, _parts(words, rules.lines))
    elif words.accept("weak"):
        local = _local_bounds(words, rules.problem, weak)
        line = weak.lin(stated, _parts(words, rules.lines), local)
    else:
        line = rules.lin(stated, _parts(words, rules.lines))
    words.expect("}")
    words.accept("}")  # The format's own example of a weak step has one too many.
    return line


def _parts(words: Words, lines: Lines) -> Parts:
    indices, multipliers = _pairs(words, lines.next_index, "constraint")
    pairs = zip(map(ratio, multipliers), indices, strict=True)
    return [(multiplier, lines[index]) for multiplier, index in pairs if multiplier[0]]


def _local_bounds(words: Words, problem: StatedProblem, weak: WeakSteps) -> BoundLines:
    bounds: BoundLines = {}
    words.expect("{")
    for _ in range(natural(words.word())):
        sense = AT_LEAST if words.expect("L", "U") == "L" else AT_MOST
        (j,) = _indices(words.take(1), len(problem.names), "variable")
        index, value = natural(words.word()), fraction(words.word())
        bounds[j, sense] = weak.local_bound(LinearConstraint(Vector({j: 1}), sense, value), index)
    words.expect("}")
    return bounds


def _problem(words: Words) -> tuple[str, StatedProblem]:
    """The file's version, and the problem that it states."""
    lines: dict[str, int] = {}
    constant = None
    while words.peek().startswith("%"):
        match words.rest_of_line():
            case ["%", "objective", "constant:", number]:
                constant, lines["constant"] = fraction(number), words.line
    if words.peek() != "VER":
        found = quoted(words.peek()) if words.peek() else "nothing"
        raise Unreadable(f"this is not a certificate: expected VER or a JSON ray, found {found}")
    if (version := words.take(2)[1]) not in ("1.0", "1.1", _WITH_SYMMETRY):
        raise Unreadable(
            f"only VIPR 1.0, 1.1 and {_WITH_SYMMETRY} can be read, not {quoted(version)}"
        )

    lines["VAR"] = _section(words, "VAR")
    names = [_decoded(name) for name in words.take(natural(words.word()))]
    lines["INT"] = _section(words, "INT")
    integers = _indices(words.take(_count(words, len(names), "variable")), len(names), "variable")
    lines["OBJ"] = _section(words, "OBJ")
    sense = words.expect("min", "max")
    problem = StatedProblem(
        names, set(integers), sense, _vector(words, names), constant, lines=lines
    )

    lines["CON"] = _section(words, "CON")
    count = natural(words.word())
    _count(words, count, "constraint")  # How many of them are bounds, which decides nothing.
    for _ in range(count):
        title, line = f"the constraint {quoted(_label(words))}", words.line
        problem.rows.append(StatedRow(title, _constraint(words, problem), line))
    return version, problem


def _relation(words: Words, problem: StatedProblem) -> ClaimedRange | None:
    """The range that is claimed, or None if the claim is infeasibility."""
    problem.lines["RTP"] = _section(words, "RTP")
    if words.expect("infeas", "range") == "infeas":
        return None
    lower, upper = words.take(2)
    return ClaimedRange(
        None if lower == "-inf" else fraction(lower), None if upper == "inf" else fraction(upper)
    )


def _best_solution(words: Words, problem: StatedProblem) -> Fraction | None:
    """The best value among the solutions, which must all be feasible."""
    _section(words, "SOL")
    values = []
    for _ in range(natural(words.word())):
        title = f"the solution {quoted(_label(words))}"
        indices, numbers = _pairs(words, len(problem.names), "variable")
        point = dict(zip(indices, map(ratio, numbers), strict=True))
        problem.require_feasible(point, title)
        values.append(problem.objective.dot(point))
    return min(values, default=None) if problem.sense == "min" else max(values, default=None)


def _symmetries(words: Words, problem: StatedProblem) -> list[Permutation]:
    """The permutations that are listed, which must all be symmetries of the problem."""
    _section(words, "SYM")
    symmetries: list[Permutation] = []
    for _ in range(natural(words.word())):
        title = f"the symmetry {quoted(_label(words))}"
        symmetries.append(_map(words, len(problem.names), "variable"))
        problem.require_symmetry(symmetries[-1], title)
    return symmetries


def _constraint(words: Words, problem: StatedProblem) -> LinearConstraint:
    sense, right = _SENSES[words.expect(*_SENSES)], fraction(words.word())
    if words.peek() == "OBJ":
        words.word()
        return LinearConstraint(problem.objective, sense, right)
    return LinearConstraint(_vector(words, problem.names), sense, right)


def _vector(words: Words, names: list[str]) -> Vector:
    indices, values = _pairs(words, len(names), "variable")
    return Vector.of_ratios(indices, list(map(ratio, values)))


def _pairs(words: Words, size: int, noun: str) -> tuple[list[int], list[str]]:
    """A count, then so many pairs of an index and a number."""
    pairs = words.take(2 * _count(words, size, noun))
    return _indices(pairs[::2], size, noun), pairs[1::2]


def _map(words: Words, size: int, noun: str) -> dict[int, int]:
    """A count, then so many pairs of an index and its image."""
    indices, images = _pairs(words, size, noun)
    return dict(zip(indices, map(natural, images), strict=True))


def _count(words: Words, size: int, noun: str) -> int:
    if (count := natural(words.word())) > size:
        raise Refused(f"the count {count} is above the number of {noun}s so far, {size}")
    return count


def _indices(texts: list[str], size: int, noun: str) -> list[int]:
    """Distinct indices below `size`."""
    indices = list(map(natural, texts))
    if max(indices, default=-1) >= size:
        raise Refused(f"there is no {noun} with index {max(indices)} before this point")
    if len(set(indices)) < len(indices):
        raise Refused(f"the {noun} with index {Counter(indices).most_common()[0][0]} is repeated")
    return indices


def _decoded(name: str) -> str:
    """We write a name's spaces and the like as in a URL. Others may mean a % as it stands."""
    try:
        return unquote(name, errors="surrogatepass")
    except UnicodeError:
        return name


def _section(words: Words, keyword: str) -> int:
    _skip_comments(words)
    words.expect(keyword)
    return words.line


def _label(words: Words) -> str:
    _skip_comments(words)
    return words.word()


def _skip_comments(words: Words) -> None:
    while words.peek().startswith("%"):
        words.rest_of_line()
