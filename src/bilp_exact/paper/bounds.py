"""The bounds of Theorems 1, 3, 4 and 5. proofs/ proves each."""

from bilp_exact.methods.b_algorithm import theorems
from bilp_exact.methods.b_algorithm.boolean_form import Order
from bilp_exact.methods.b_algorithm.theorems import Group
from bilp_exact.methods.options import positive_epsilon
from bilp_exact.model import Model, ModelError, TooLargeError
from bilp_exact.model.numbers import Number, exact, fraction_text
from bilp_exact.paper.reductions import form_of
from bilp_exact.paper.runs import steps

MOST_BOOLEANS_FOR_LEAST_K = 20


def theorem_1(minimum: Number | None, maximum: Number | None, epsilon: Number) -> int:
    """How many problems E_t are enough for an ε-optimal point, given m and M.

    >>> theorem_1(0, 100, 1), theorem_1(5, 5, "1/1000")
    (8, 1)
    """
    if minimum is None or maximum is None:
        raise ModelError("Theorem 1 needs an objective that is bounded on both sides")
    width = exact(maximum) - exact(minimum)
    if width < 0:
        raise ModelError(f"the minimum is above the maximum, by {fraction_text(-width)}")
    return theorems.problems_bound(width, positive_epsilon(epsilon))


def theorem_3(model: Model) -> int:
    """The bound (14) on the iterations of one run: 2 to the number of Booleans."""
    return 1 << len(form_of(model).booleans)


def groups(model: Model) -> list[Group]:
    """A partition of the Booleans into groups (15) and (16), read greedily from the rows.

    >>> model = Model()
    >>> a, b, c = map(model.binary, "abc")
    >>> row = model.add(a + c == 1)
    >>> groups(model)
    [Group(names=('a', 'c'), is_equation=True), Group(names=('b',), is_equation=False)]
    """
    return theorems.groups(form_of(model).model)


def theorem_4(model: Model) -> int:
    """The bound (17) on the iterations of one run, for `groups(model)` and any numbering."""
    return theorems.groups_bound(groups(model))


def least_k(model: Model, *, order: Order = None, threshold: Number | None = None) -> int | None:
    """The least k that meets the assumptions of Theorem 5, or None if none does.

    That is, G(t) has a point, 1 <= k < n, and each point of R(t) that lies lexicographically
    above all of G(t) has a fraction among its first k Booleans.

    >>> model = Model()
    >>> a, b, c = map(model.binary, "abc")
    >>> row = model.add(2 * a <= 1)
    >>> least_k(model), least_k(model, order=[b, a]), least_k(model, order=[b, c])
    (1, 2, None)
    """
    booleans = len(form_of(model, order).booleans)
    if booleans > MOST_BOOLEANS_FOR_LEAST_K:
        raise TooLargeError(
            f"the least k is found for at most {MOST_BOOLEANS_FOR_LEAST_K} Booleans, and the "
            f"model has {booleans:,}; `lexmax` takes a time limit and shows 2^k in its stats"
        )
    k = 1
    for step in steps(model, order=order, threshold=threshold):
        k = max(k, step.alpha or 1)  # Why: "The least k" in proofs/counting.md.
    return k if step.values is not None and k < booleans else None


def theorem_5(model: Model, *, order: Order = None, threshold: Number | None = None) -> int | None:
    """The bound (18) on the iterations of one run: 2 to the `least_k`, if there is one."""
    k = least_k(model, order=order, threshold=threshold)
    return None if k is None else 1 << k
