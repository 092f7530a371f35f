"""Finkelshtein's B-algorithm for mixed 0-1 linear programs, in plain fractions.

This is the method of Yu. Yu. Finkelshtein, "On an algorithm for solving integer linear programming
problems with Boolean variables" (1965), written to be read beside the paper. Numbers in brackets
are its equations. The file needs only Python's standard library, so copy it and run it.

    maximise    f(x) = c x                                                 (1)
    subject to  a_i x <= b_i         for the first m1 rows                 (2a)
                a_i x  = b_i         for the last m2 rows                  (2b)
                x_j >= 0             for j = 1, ..., N                     (3)
                x_j <= 1, integer    for j = 1, ..., n1: the Booleans      (4), (5)

The paper needs n1 > 0, and this file does not. Its English translation writes G for two sets:

    R is the relaxation (2)-(4), and R(t) its part where f(x) >= t         (8a)
    G is the feasible set (2)-(5), and G(t) its part where f(x) >= t       (8b)

The core is part 4, the `b_algorithm`, which finds a point of G(t). Part 5 turns that into the
optimum, by Theorem 1 and the Remark. Skip part 2 if you know the simplex method.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import total_ordering
from itertools import count, zip_longest
from math import lcm, prod
from typing import Any, NamedTuple

Vector = list[Fraction]
Number = int | Fraction | str | float


# 1. Polynomials in η: the footnote to (9).


@total_ordering
class Polynomial:
    """A polynomial a_0 + a_1 η + a_2 η² + ..., where η is positive and arbitrarily small.

    For such an η, the first term that is not zero outweighs all later ones, and gives the sign.

    >>> 0 < 1000 * eta(2) < eta(1) / 1000 < 1
    True
    """

    def __init__(self, coefficients: Sequence[Fraction | int]) -> None:
        self.coefficients = coefficients

    def __add__(self, other: Any) -> "Polynomial":
        theirs = other.coefficients if isinstance(other, Polynomial) else [other]
        return Polynomial([a + b for a, b in zip_longest(self.coefficients, theirs, fillvalue=0)])

    def __mul__(self, number: Fraction | int) -> "Polynomial":
        return Polynomial([a * number for a in self.coefficients])

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "Polynomial":
        return self.__add__(other * -1)

    def __truediv__(self, number: Fraction | int) -> "Polynomial":
        return self * (1 / Fraction(number))

    def __eq__(self, other: object) -> bool:
        return not any((self - other).coefficients)

    def __lt__(self, other: Any) -> bool:
        return next((a < 0 for a in (self - other).coefficients if a != 0), False)

    def __repr__(self) -> str:
        return " + ".join(f"({a}) η^{k}" for k, a in enumerate(self.coefficients) if a) or "0"


def eta(power: int) -> Polynomial:
    """The polynomial η^power."""
    return Polynomial([0] * power + [1])


# 2. The simplex method, which the paper takes for granted.

VALUE = 0  # The key of a row's constant. Variables are numbered from 1, as in the paper.
Row = dict[int, Any]  # Its entries are fractions or, in the objective's row, also polynomials.


class Tableau:
    """A linear program in variables that must not be negative (3), at one of its bases.

    Each variable has a row, which states it in terms of the N nonbasic variables:

        x_i = row[VALUE] + Σ row[j] x_j,  summed over the nonbasic j.

    The basis stands for the point at which those are all 0. The objective has such a row too.
    Its entries are the reduced costs, and if none is positive, no feasible point is better.

    Wherever several variables would do, both simplex methods take the one with the lowest number.
    So no basis comes twice (Bland, "New finite pivoting rules for the simplex method").
    """

    def __init__(self, N: int, watch: Callable[[str], None]) -> None:
        self.N, self.watch = N, watch
        self.nonbasic = set(range(1, N + 1))
        self.rows = {i: {j: Fraction(i == j) for j in range(N + 1)} for i in range(1, N + 1)}
        self.objective = self.row_of([])

    def point(self) -> Vector:
        """The values of x_1, ..., x_N at this basis."""
        return [self.rows[i][VALUE] for i in range(1, self.N + 1)]

    def row_of(self, a: Sequence[Any]) -> Row:
        """The row of the sum a_1 x_1 + a_2 x_2 + ..., in which missing coefficients are 0."""
        return {
            j: sum((a_i * self.rows[i][j] for i, a_i in enumerate(a, 1)), Fraction(0))
            for j in (VALUE, *self.nonbasic)
        }

    def add_inequality(self, a: Sequence[Fraction | int], b: Fraction | int) -> int:
        """Require a x <= b, and return the number of its slack variable, which is basic."""
        self.watch("inequality")
        slack = max(self.rows, default=0) + 1
        self.rows[slack] = self.row_of([-a_j for a_j in a])  # (2c): the slack is b - a x.
        self.rows[slack][VALUE] += b
        return slack

    def pivot(self, leaving: int, entering: int) -> None:
        """Solve the row of `leaving` for `entering`, and substitute that in every row."""
        self.watch("pivot")
        pivot_row = dict(self.rows[leaving])
        pivot = pivot_row.pop(entering)
        for row in *self.rows.values(), self.objective:
            factor = row.pop(entering) / pivot
            for j, entry in pivot_row.items():
                row[j] = row[j] + factor * -entry
            row[leaving] = factor
        self.nonbasic = self.nonbasic - {entering} | {leaving}

    def primal_simplex(self, costs: Sequence[Any]) -> Any:
        """Maximise `costs` times x from a feasible point. Return the maximum, or None for +∞."""
        rows, self.objective = self.rows, self.row_of(costs)
        while improving := [j for j in self.nonbasic if self.objective[j] > 0]:
            entering = min(improving)
            # As it rises, some variables fall. The first of those to reach 0 leaves the basis.
            room = [(r[VALUE] / -r[entering], i) for i, r in rows.items() if r[entering] < 0]
            if not room:
                return None
            _, leaving = min(room)
            self.pivot(leaving, entering)
        return self.objective[VALUE]

    def dual_simplex(self) -> bool:
        """Move to the best feasible point, and return whether there is one.

        This needs that no reduced cost is positive, and keeps that so.
        """
        while negative := [i for i, row in self.rows.items() if row[VALUE] < 0]:
            leaving = min(negative)
            # Of the variables that can raise it, the one that costs least per unit enters.
            row = self.rows[leaving]
            prices = [(self.objective[j] / -row[j], j) for j in self.nonbasic if row[j] > 0]
            if not prices:
                return False
            _, entering = min(prices)
            self.pivot(leaving, entering)
        return True


# 3. The problem and its relaxation.


class Problem(NamedTuple):
    """The problem (1)-(5), with inequalities alone: maximise c x, where A x <= b."""

    c: Vector
    A: list[Vector]
    b: Vector
    n1: int
    watch: Callable[[str], None] = lambda event: None  # Lets a caller count the work, or stop it.

    def f(self, x: Vector) -> Fraction:
        """The objective (1)."""
        return sum((c_j * x_j for c_j, x_j in zip(self.c, x, strict=True)), Fraction(0))


def relaxation(problem: Problem, t: Fraction | None = None) -> Tableau:
    """The tableau of R(t), or of R. Its objective is 0, so the dual simplex can find a point."""
    tableau = Tableau(len(problem.c), problem.watch)
    for a_i, b_i in zip(problem.A, problem.b, strict=True):
        tableau.add_inequality(a_i, b_i)  # (2a)
    for j in range(problem.n1):
        tableau.add_inequality([0] * j + [1], 1)  # (4)
    if t is not None:
        tableau.add_inequality([-c_j for c_j in problem.c], -t)  # (8a): f(x) >= t.
    return tableau


def objective_range(problem: Problem) -> tuple[Fraction | None, Fraction | None] | None:
    """The least and the greatest f on R, which are m and M. None stands for an infinite one."""
    tableau = relaxation(problem)
    if not tableau.dual_simplex():
        return None  # R is empty.
    minus_m = tableau.primal_simplex([-c_j for c_j in problem.c])  # (6)
    M = tableau.primal_simplex(problem.c)  # (7)
    return None if minus_m is None else -minus_m, M


# 4. The B-algorithm.


class Iteration(NamedTuple):
    """The k-th iteration: the numbers r of the cuts g_r in its set, and its iterate x^k, if any."""

    cuts: list[int]
    x: Vector | None


def b_algorithm(problem: Problem, t: Fraction | None) -> Iterator[Iteration]:
    """Find the point of G(t) whose Booleans are lexicographically greatest: (9), (10).

    Each iterate is lexicographically smaller than the one before.

    Theorem 2: the last is that point, or None if G(t) is empty.
    Theorem 3: there are at most 2^n1 iterations (14).
    Theorem 4: if the Booleans fall into groups, of which each sums to 1 (15) or to at most 1 (16),
               there are at most as many as the 0-1 vectors that obey those sums (17).
    Theorem 5: if each point of R(t) above the answer has a fraction among its first k Booleans,
               there are at most 2^k (18).
    """
    # The zeroth iteration. (9) is to maximise x_1 + η x_2 + η² x_3 + ..., which (4) keeps finite.
    tableau = relaxation(problem, t)
    if has_point := tableau.dual_simplex():
        tableau.primal_simplex([eta(j) for j in range(problem.n1)])

    slacks: dict[int, int] = {}  # Each cut g_r's slack: the paper's η_r, which is unrelated to η.
    for k in count():
        problem.watch("iteration")
        x = tableau.point() if has_point else None  # x^k
        yield Iteration(list(slacks), x)
        if x is None or all(x_j in (0, 1) for x_j in x[: problem.n1]):  # (5), and so (10).
            return

        # Iteration k + 1. (11): an older cut stays only if its slack is nonbasic.
        for r in [r for r, slack in slacks.items() if slack not in tableau.nonbasic]:
            del tableau.rows[slacks.pop(r)]
        slacks[k + 1] = tableau.add_inequality(*cut(x))  # (13)
        has_point = tableau.dual_simplex()  # (12)


def cut(x: Vector) -> tuple[Vector, Fraction]:
    """The cut (13) at an iterate with a fractional Boolean, as the a and b of a x <= b.

    Let x_α be the first fractional Boolean, and p the 0-1 values before it. No point of G(t) begins
    with p and then a 1, for it would be greater than the iterate. So its distance from (p, 1), the
    sum of the differences' sizes, is 1 or more, while the iterate's is less. The distance is linear
    in x because each p_j is 0 or 1, and so equal to the paper's sign p_j. That gives (13):

        Σ [(1 - x_j) p_j + x_j (1 - p_j)] + (1 - x_α) >= 1,  summed over j < α.
    """
    p = x[: next(j for j, x_j in enumerate(x) if x_j not in (0, 1))]
    return [2 * p_j - 1 for p_j in p] + [Fraction(1)], Fraction(sum(p))


def canonical_problem(problem: Problem, t: Fraction | None) -> Vector | None:
    """Solve the problem E_t: return a point of G(t), or None if it has none."""
    *_, last = b_algorithm(problem, t)
    return last.x


# 5. The search for the optimum.


class Unbounded(ValueError):
    """The objective has no maximum, and the paper requires one."""


def bisection(problem: Problem, epsilon: Fraction) -> Iterator[tuple[Vector, Fraction]]:
    """Theorem 1: after each E_t, yield the best point so far and a bound that no point exceeds.

    Their gap starts within M - m, and each further E_t halves it, so 2 + ⌈log2((M - m) / ε)⌉
    problems are enough. The last point is ε-optimal. If G is empty, there is none.

    The paper requires a finite m. Without one this works too, though not within that count. And
    where f is a single Boolean, the paper saves the search by numbering that Boolean first.
    """
    if (extremes := objective_range(problem)) is None:
        return
    m, M = extremes
    if (best := canonical_problem(problem, m)) is None:  # G(m) is all of G.
        return
    if M is None:  # R has a ray on which f rises. It moves no Boolean, so it stays within G.
        raise Unbounded("the objective is unbounded: feasible points make it as large as you like")
    bound = M
    yield best, bound
    while bound - problem.f(best) >= epsilon:
        t = (problem.f(best) + bound) / 2
        if (x := canonical_problem(problem, t)) is None:
            bound = t
        else:
            best = x
        yield best, bound


def exact_epsilon(problem: Problem) -> Fraction:
    """The Remark: an ε so small that an ε-optimal point has the Booleans of an optimum."""
    c, A, b, n1, _ = problem
    if not any(c[n1:]):
        # On G, f is a multiple of 1/q, where q is the costs' common denominator.
        return Fraction(1, lcm(*(c_j.denominator for c_j in c)))
    # The paper stops there, but the idea carries on. Let q make all the data whole. With the
    # Booleans fixed, the best f is at a vertex. By Cramer's rule it is a multiple of 1/(q d), for a
    # minor d <= D of the continuous columns of q A. Unequal such values are >= 1/(q D²) apart.
    q = lcm(*(number.denominator for row in (c, *A, b) for number in row))
    D = prod(1 + sum(abs(q * a_i[j]) for a_i in A) for j in range(n1, len(c)))
    return Fraction(1, q * D**2)


def best_with_booleans(problem: Problem, x: Vector) -> Vector:
    """The best point with the Booleans of the feasible point x. The paper has no such step."""
    tableau = relaxation(problem)
    p = x[: problem.n1]
    tableau.add_inequality([1 - 2 * p_j for p_j in p], -sum(p))  # The distance from p is 0.
    tableau.dual_simplex()
    tableau.primal_simplex(problem.c)
    return tableau.point()


def maximize(
    c: Sequence[Number],
    A: Sequence[Sequence[Number]],
    b: Sequence[Number],
    *,
    booleans: int,
    equations: int = 0,
    epsilon: Number | None = None,
) -> Vector | None:
    """Solve (1)-(5). Return an optimal point, or an ε-optimal one, or None if there is no point.

    The first `booleans` variables are 0 or 1, and the last `equations` rows are equations.
    Of several optima, this returns one whose Booleans are lexicographically greatest.

    >>> print(*maximize([1, 1], [[2, 3]], [4], booleans=1))
    1 2/3
    """
    if len(A) != len(b) or any(len(a_i) != len(c) for a_i in A):
        raise ValueError(f"A must have {len(b)} rows, as b has, and {len(c)} columns, as c has")
    if not (0 <= booleans <= len(c) and 0 <= equations <= len(b)):
        raise ValueError(f"booleans must be from 0 to {len(c)}, and equations from 0 to {len(b)}")
    if epsilon is not None and exact(epsilon) <= 0:
        raise ValueError(f"epsilon must be positive, but it is {epsilon}")

    rows, sides = [[exact(a_ij) for a_ij in a_i] for a_i in A], [exact(b_i) for b_i in b]
    for i in range(len(b) - equations, len(b)):  # (2b): an equation is two inequalities.
        rows.append([-a_ij for a_ij in rows[i]])
        sides.append(-sides[i])
    problem = Problem([exact(c_j) for c_j in c], rows, sides, booleans)

    accuracy = exact_epsilon(problem) if epsilon is None else exact(epsilon)
    points = [best for best, _ in bisection(problem, accuracy)]
    return best_with_booleans(problem, points[-1]) if points else None


def exact(number: Number) -> Fraction:
    """A number as a fraction. A float counts as the decimal that it prints as."""
    return Fraction(number if isinstance(number, int | Fraction) else str(number))


if __name__ == "__main__":
    # Which of a bridge, a tunnel and a ferry should be built? The first two together are over
    # the budget by 1e-9, which floating-point solvers overlook: they answer 9.
    worth, cost = [5, 4, 2], ["0.6", "0.400000001", "0.3"]
    choice = maximize(worth, [cost], [1], booleans=3) or []
    print("x =", *choice)
    print("f(x) =", sum(c_j * x_j for c_j, x_j in zip(worth, choice, strict=True)))
