"""Solvers with a planted fault: each is a wrong presolve, or postsolve, around a real solver.

`tests.fuzzing.faults:NAME` wraps our exact `milp`, so that the fault is the only one there is.
"""

import math
import zlib
from itertools import combinations, permutations
from types import SimpleNamespace

import numpy as np

from bilp_exact import milp

FAULTS = []


def _problem(c, integrality, bounds, constraints):
    p = SimpleNamespace(c=c.copy(), whole=integrality.astype(bool), A=constraints.A.copy())
    p.lb, p.ub = bounds.lb.copy(), bounds.ub.copy()
    p.lo, p.hi = constraints.lb.copy(), constraints.ub.copy()
    p.rows, p.columns = range(len(p.A)), range(len(c))
    p.solve = lambda **options: milp(
        p.c,
        integrality=p.whole.astype(int),
        bounds=(p.lb, p.ub),
        constraints=(p.A, p.lo, p.hi),
        options=options,
    )
    return p


def fault(plant):
    """`plant` changes the problem, and may also return the answer."""

    def solver(c, *, integrality, bounds, constraints, options=None):
        p = _problem(c, integrality, bounds, constraints)
        with np.errstate(all="ignore"):
            return plant(p) or p.solve()

    FAULTS.append(plant.__name__)
    return solver


def _drop(p, i):
    p.lo[i], p.hi[i] = -np.inf, np.inf


def _add(p, terms, lower, upper):
    p.A, p.lo, p.hi = np.vstack([p.A, terms]), np.append(p.lo, lower), np.append(p.hi, upper)


def _ratio(one, other):
    """The factor that turns `one` into `other`, or 0."""
    k = np.flatnonzero(one)
    factor = other[k[0]] / one[k[0]] if len(k) else 0
    return factor if np.array_equal(one * factor, other) else 0


def _parallel_rows(p):
    return [(i, k, f) for i, k in combinations(p.rows, 2) if (f := _ratio(p.A[i], p.A[k]))]


def _singleton_rows(p):
    return [(i, k[0], p.A[i, k[0]]) for i in p.rows if len(k := np.flatnonzero(p.A[i])) == 1]


def _activity(p, i, way):
    ends = np.where(p.A[i] * way > 0, p.ub, p.lb)
    return sum(a * end for a, end in zip(p.A[i], ends, strict=True) if a)


def _dual_fix(p, counts):
    """Fix each variable that no row among `counts` holds back from where its cost leads."""
    for j in p.columns:
        a, lo, hi = p.A[counts, j], np.isfinite(p.lo[counts]), np.isfinite(p.hi[counts])
        if p.c[j] > 0 and np.isfinite(p.lb[j]) and not ((a > 0) & lo | (a < 0) & hi).any():
            p.ub[j] = min(p.ub[j], math.ceil(p.lb[j]) if p.whole[j] else p.lb[j])


def _gcd_rows(p):
    for i in p.rows:
        if p.A[i].any() and (p.A[i] % 1 == 0).all():
            yield i, math.gcd(*map(int, p.A[i])), p.whole[p.A[i] != 0].all()


def _second_best(p, gap):
    """An answer that is worse than the best, by no more than the relative `gap`."""
    best = p.solve()
    if best.status == 0 and abs(best.fun) > 1 and np.isfinite([p.lb, p.ub]).all():
        worst = np.ceil(float(best.fun) + abs(float(best.fun)) * 2e-4)
        _add(p, p.c, worst, np.inf)
        if p.whole.all() and (other := p.solve()).status == 0:
            return other if other.fun - best.fun <= gap * abs(best.fun) else best
    return best


@fault
def bounds_rounded_toward_zero(p):
    p.ub[p.whole] = np.trunc(p.ub[p.whole])


@fault
def lower_bounds_rounded_to_nearest(p):
    p.lb[p.whole] = np.round(p.lb[p.whole])


@fault
def continuous_bounds_rounded(p):
    p.ub = np.floor(p.ub)


@fault
def negative_bounds_clipped(p):
    p.lb[p.whole & (p.lb < 0) & (p.ub > 0)] = 0


@fault
def free_variables_made_nonnegative(p):
    p.lb[np.isinf(p.lb) & np.isinf(p.ub)] = 0


@fault
def free_integers_made_nonnegative(p):
    p.lb[p.whole & np.isinf(p.lb) & np.isinf(p.ub)] = 0


@fault
def integers_without_a_cap_made_binary(p):
    p.ub[p.whole & (p.lb == 0) & np.isinf(p.ub)] = 1


@fault
def width_one_made_binary(p):
    narrow = p.whole & (p.ub - p.lb == 1)
    p.lb[narrow], p.ub[narrow] = 0, 1


@fault
def integers_held_in_a_byte(p):
    p.ub[p.whole] = np.minimum(p.ub[p.whole], np.where(np.isinf(p.ub[p.whole]), np.inf, 255))


@fault
def infinity_made_finite(p):
    p.ub = np.minimum(p.ub, 1e9)


@fault
def fixed_variables_lose_their_cost(p):
    p.c[p.lb == p.ub] = 0


@fault
def fixed_variables_leave_the_lower_side(p):
    for j in np.flatnonzero(p.lb == p.ub):
        p.hi -= p.A[:, j] * p.lb[j]
        p.A[:, j] = 0


@fault
def empty_rows_dropped(p):
    _drop(p, ~p.A.any(axis=1))


@fault
def empty_columns_set_to_zero(p):
    empty = ~p.A.any(axis=0) & (p.c == 0)
    p.lb[empty] = p.ub[empty] = 0


@fault
def empty_column_proves_unbounded(p):
    if (~p.A.any(axis=0) & (p.c < 0) & np.isinf(p.ub)).any():
        return {"status": 3}
    return None


@fault
def singleton_rows_ignore_the_sign(p):
    for i, j, a in _singleton_rows(p):
        if a in (-1, -2, -4):
            p.lb[j], p.ub[j] = max(p.lb[j], p.lo[i] / -a), min(p.ub[j], p.hi[i] / -a)
            _drop(p, i)


@fault
def singleton_rows_truncate(p):
    for i, j, a in _singleton_rows(p):
        if p.whole[j]:
            lower, upper = sorted((p.lo[i] / a, p.hi[i] / a))
            p.lb[j], p.ub[j] = max(p.lb[j], np.ceil(lower)), min(p.ub[j], np.trunc(upper))
            _drop(p, i)


@fault
def duplicate_rows_keep_the_first(p):
    for _, k, factor in _parallel_rows(p):
        if factor == 1:
            _drop(p, k)


@fault
def parallel_rows_ignore_the_sign(p):
    for i, k, factor in _parallel_rows(p):
        if factor in (-1, -2):
            p.lo[i], p.hi[i] = max(p.lo[i], p.lo[k] / -factor), min(p.hi[i], p.hi[k] / -factor)
            _drop(p, k)


@fault
def parallel_rows_ignore_the_scale(p):
    for i, k, factor in _parallel_rows(p):
        if factor > 1:
            p.lo[i], p.hi[i] = max(p.lo[i], p.lo[k]), min(p.hi[i], p.hi[k])
            _drop(p, k)


@fault
def dependent_equations_dropped(p):
    equations = np.flatnonzero(p.lo == p.hi)
    for count, i in enumerate(equations):
        if count and np.linalg.matrix_rank(p.A[equations[: count + 1]]) <= count:
            _drop(p, i)


@fault
def duplicate_columns_dropped(p):
    for j, k in combinations(p.columns, 2):
        same = (p.A[:, j] == p.A[:, k]).all() and p.c[j] == p.c[k]
        if same and p.A[:, j].any() and p.lb[k] == 0:
            p.ub[k] = 0


@fault
def parallel_columns_share_integrality(p):
    for j, k in permutations(p.columns, 2):
        if p.whole[j] and (p.A[:, j] != 0).sum() > 1 and _ratio(p.A[:, j], p.A[:, k]):
            p.whole[k] = p.whole[k] or np.isfinite([p.lb[k], p.ub[k]]).all()


@fault
def dominated_columns_fixed(p):
    for j, k in permutations(p.columns, 2):
        more = p.A[:, k] - p.A[:, j]
        helps = ((more > 0) & np.isfinite(p.lo) | (more < 0) & np.isfinite(p.hi)).any()
        if not helps and p.c[k] > p.c[j] and p.lb[k] == 0 and p.A[:, j].any():
            p.ub[k] = 0
            break


@fault
def dual_fixing_ignores_equalities(p):
    _dual_fix(p, p.lo != p.hi)


@fault
def dual_fixing_ignores_ranges(p):
    _dual_fix(p, (p.lo == p.hi) | np.isinf(p.hi - p.lo))


@fault
def zero_costs_fixed(p):
    idle = (p.c == 0) & (p.lb == 0)
    p.ub[idle] = 0


@fault
def ranges_lose_a_side(p):
    p.lo[(p.lo < p.hi) & np.isfinite(p.hi)] = -np.inf


@fault
def slack_columns_lose_integrality(p):
    for j in p.columns:
        rows = np.flatnonzero(p.A[:, j])
        if len(rows) == 1 and p.lo[rows[0]] == p.hi[rows[0]]:
            p.whole[j] = False


@fault
def doubleton_equations_lose_bounds(p):
    for i in np.flatnonzero((p.lo == p.hi) & ((p.A != 0).sum(axis=1) == 2)):
        if not p.whole[j := np.flatnonzero(p.A[i])[1]]:
            p.lb[j], p.ub[j] = -np.inf, np.inf


@fault
def implied_integers_ignore_the_coefficient(p):
    for i in np.flatnonzero(p.lo == p.hi):
        loose = np.flatnonzero((p.A[i] != 0) & ~p.whole)
        if len(loose) == 1 and (p.A[i] % 1 == 0).all() and p.lo[i] % 1 == 0:
            p.whole[loose] = np.isfinite(p.ub[loose] - p.lb[loose])


@fault
def gcd_rounding_with_a_continuous_variable(p):
    for i, divisor, _ in _gcd_rows(p):
        if divisor > 1 and p.whole[p.A[i] != 0].any() and (p.A[i] != 0).sum() > 1:
            p.hi[i] = np.floor(p.hi[i] / divisor) * divisor


@fault
def gcd_rounding_truncates(p):
    for i, divisor, is_pure in _gcd_rows(p):
        if divisor > 1 and is_pure:
            p.hi[i] = np.trunc(p.hi[i] / divisor) * divisor


@fault
def sides_rounded_with_fractional_coefficients(p):
    for i in p.rows:
        if p.whole[p.A[i] != 0].all():
            p.hi[i] = np.floor(p.hi[i])


@fault
def coefficient_tightening_keeps_the_side(p):
    for i in np.flatnonzero(np.isinf(p.lo)):
        excess = _activity(p, i, 1) - p.hi[i]
        for j in np.flatnonzero(p.whole & (p.lb == 0) & (p.ub == 1) & (p.A[i] > excess)):
            if excess > 0:
                p.A[i, j] = excess


@fault
def coefficient_tightening_on_ranges(p):
    for i in np.flatnonzero((p.lo < p.hi) & np.isfinite(p.hi - p.lo)):
        excess = _activity(p, i, 1) - p.hi[i]
        for j in np.flatnonzero(p.whole & (p.lb == 0) & (p.ub == 1) & (p.A[i] > excess))[:1]:
            if excess > 0:
                p.hi[i] -= p.A[i, j] - excess
                p.A[i, j] = excess


@fault
def redundant_rows_off_by_one(p):
    for i in p.rows:
        if _activity(p, i, 1) <= p.hi[i] + 1:
            p.hi[i] = np.inf


@fault
def forcing_rows_called_infeasible(p):
    for i in np.flatnonzero(p.A.any(axis=1)):
        if _activity(p, i, -1) >= p.hi[i] or _activity(p, i, 1) <= p.lo[i]:
            return {"status": 2}
    return None


@fault
def packing_taken_for_partitioning(p):
    for i in np.flatnonzero((p.hi == 1) & np.isin(p.A, (0, 1)).all(axis=1)):
        if p.A[i].sum() > 2:
            p.lo[i] = 1


@fault
def tiny_coefficients_dropped(p):
    p.A[abs(p.A) < 1e-6] = 0


@fault
def small_costs_dropped(p):
    p.c[abs(p.c) < 0.05] = 0


@fault
def big_m_capped(p):
    p.A = np.clip(p.A, -1e4, 1e4)


@fault
def big_m_leaks(p):
    """Integrality is tested loosely, and the answer is then rounded."""
    whole = p.whole.copy()
    p.whole &= ~(abs(p.A) >= 1e4).any(axis=0)
    answer = p.solve()
    if answer.status == 0:
        x = np.array(answer.x, float)
        if (abs(x - x.round())[whole] < 1e-3).all():
            x[whole] = x[whole].round()
            return {"status": 0, "x": x, "fun": p.c @ x}
    p.whole = whole
    return None


@fault
def big_m_shrunk_to_the_width(p):
    """In x <= M y, M may fall to the upper bound of x, but not to the width of its range."""
    for i in np.flatnonzero(np.isinf(p.lo) & (p.hi == 0) & ((p.A != 0).sum(axis=1) == 2)):
        for j, k in permutations(np.flatnonzero(p.A[i]), 2):
            if p.A[i, j] > 0 > p.A[i, k] and (p.whole[k], p.lb[k], p.ub[k]) == (True, 0, 1):
                p.A[i, k] = max(p.A[i, k], -p.A[i, j] * (p.ub[j] - p.lb[j]))


@fault
def one_implied_bound_frees_both(p):
    for j in np.flatnonzero(~p.whole & ((p.A != 0).sum(axis=0) == 1)):
        [i] = np.flatnonzero(p.A[:, j])
        a, p.A[i, j] = p.A[i, j], 0
        if p.lo[i] == p.hi[i] and (p.hi[i] - _activity(p, i, np.sign(a))) / a >= p.lb[j]:
            p.lb[j], p.ub[j] = -np.inf, np.inf
        p.A[i, j] = a


@fault
def stops_at_a_gap(p):
    return _second_best(p, 0.01)


@fault
def five_variables_lose_the_last_cost(p):
    if len(p.c) >= 5 and len(p.A) >= 3:
        p.c[-1] = 0


@fault
def now_and_then_loses_a_row(p):
    if len(p.A) and zlib.crc32(p.A.tobytes()) % 20 == 0:
        _drop(p, 0)


@fault
def unbounded_called_infeasible(p):
    answer = p.solve()
    return {"status": 2} if answer.status in (3, 4) else answer


@fault
def equalities_lose_a_side(p):
    p.lo[p.lo == p.hi] = -np.inf


@fault
def negative_equalities_lose_a_side(p):
    p.hi[(p.lo == p.hi) & (p.hi < 0)] = np.inf


@fault
def narrow_ranges_made_equalities(p):
    narrow = p.hi - p.lo == 1
    p.lo[narrow] = p.hi[narrow]


@fault
def rows_with_one_support_merged(p):
    for i, k in combinations(p.rows, 2):
        if ((p.A[i] != 0) == (p.A[k] != 0)).all() and (p.lo[i], p.hi[i]) == (p.lo[k], p.hi[k]):
            p.A[k] = p.A[i]


@fault
def duplicate_rows_keep_the_looser(p):
    for i, k, factor in _parallel_rows(p):
        if factor == 1 and np.isinf(p.lo[[i, k]]).all():
            p.hi[[i, k]] = p.hi[[i, k]].max()


@fault
def identical_rows_both_dropped(p):
    for i, k, factor in _parallel_rows(p):
        if factor == 1 and (p.lo[i], p.hi[i]) == (p.lo[k], p.hi[k]):
            _drop(p, [i, k])


@fault
def opposite_rows_made_an_equality(p):
    for i, k, factor in _parallel_rows(p):
        if factor == -1 and np.isfinite(p.hi[[i, k]]).all() and p.hi[i] >= -p.hi[k]:
            p.lo[i] = p.hi[i]


@fault
def nearly_parallel_rows_merged(p):
    for i, k in combinations(p.rows, 2):
        if p.A[i].any() and 0 < abs(p.A[i] - p.A[k]).max() <= 0.01 * abs(p.A[i]).max():
            p.A[k] = p.A[i]


@fault
def singleton_equalities_become_caps(p):
    for i, _, _ in _singleton_rows(p):
        if p.lo[i] == p.hi[i]:
            p.lo[i] = -np.inf


@fault
def singleton_rows_overwrite_bounds(p):
    for i, j, a in _singleton_rows(p):
        if a > 0 and np.isfinite(p.hi[i]):
            p.ub[j] = np.inf


@fault
def singleton_rows_round_a_continuous_variable(p):
    for i, j, a in _singleton_rows(p):
        if a > 0:
            p.ub[j] = min(p.ub[j], np.floor(p.hi[i] / a))


@fault
def empty_rows_called_infeasible(p):
    return {"status": 2} if (~p.A.any(axis=1) & (p.hi == 0)).any() else None


@fault
def empty_columns_go_to_the_lower_bound(p):
    empty = ~p.A.any(axis=0) & np.isfinite(p.lb)
    p.ub[empty] = p.lb[empty]


@fault
def fixed_variables_taken_for_zero(p):
    p.A[:, p.lb == p.ub] = 0


@fault
def fixed_booleans_set_free(p):
    p.lb[p.whole & (p.lb == 1) & (p.ub == 1)] = 0


@fault
def booleans_fixed_at_zero_set_free(p):
    p.ub[p.whole & (p.lb == 0) & (p.ub == 0)] = 1


@fault
def signed_units_made_binary(p):
    p.lb[p.whole & (p.lb == -1) & (p.ub == 1)] = 0


@fault
def integer_ranges_cut_to_whole_bits(p):
    wide = p.whole & np.isfinite(p.ub - p.lb) & (p.ub - p.lb >= 2)
    p.ub[wide] = p.lb[wide] + 2 ** np.ceil(np.log2(p.ub - p.lb))[wide] - 1


@fault
def negative_upper_bounds_drop_the_lower(p):
    p.lb[p.ub < 0] = -np.inf


@fault
def activities_ignore_lower_bounds(p):
    for i in np.flatnonzero(np.isinf(p.lo)):
        if sum(a * end for a, end in zip(p.A[i], p.ub, strict=True) if a > 0) <= p.hi[i]:
            _drop(p, i)


@fault
def activities_take_infinity_for_zero(p):
    lb, ub = np.nan_to_num([p.lb, p.ub], posinf=0, neginf=0)
    p.hi[np.maximum(p.A * lb, p.A * ub).sum(axis=1) <= p.hi] = np.inf


@fault
def propagation_is_strict(p):
    for i in np.flatnonzero(p.hi < np.inf):
        room = p.hi[i] - _activity(p, i, -1)
        hit = p.whole & (p.lb == 0) & (p.ub == 1) & (p.A[i] > 0) & (p.A[i] >= room)
        p.ub[hit] = 0


@fault
def propagation_rounds_a_continuous_variable(p):
    for i in np.flatnonzero(p.hi < np.inf):
        if np.isfinite(room := p.hi[i] - _activity(p, i, -1)):
            up = p.A[i] > 0
            p.ub[up] = np.fmin(p.ub, np.floor(p.lb + room / p.A[i]))[up]


@fault
def cliques_from_pairs_that_just_fit(p):
    if (p.whole & (p.lb == 0) & (p.ub == 1)).all():
        for i in np.flatnonzero((p.A >= 0).all(axis=1)):
            for j, k in combinations(np.flatnonzero(p.A[i]), 2):
                if p.A[i, j] + p.A[i, k] == p.hi[i]:
                    _add(p, np.isin(p.columns, (j, k)), -np.inf, 1)


@fault
def covers_that_are_none(p):
    """A cover cut from the lightest items, which only fill the knapsack."""
    for i in np.flatnonzero((p.A >= 0).all(axis=1) & (p.hi < np.inf)):
        items = sorted(np.flatnonzero(p.A[i]), key=lambda j: p.A[i, j])
        count = (np.cumsum(p.A[i, items]) <= p.hi[i]).sum()
        if count >= 2 and (p.whole & (p.lb == 0) & (p.ub == 1))[items].all():
            _add(p, np.isin(p.columns, items[:count]), -np.inf, count - 1)


@fault
def covering_taken_for_partitioning(p):
    for i in np.flatnonzero((p.lo == 1) & np.isin(p.A, (0, 1)).all(axis=1)):
        if p.A[i].sum() > 1 and p.whole[p.A[i] != 0].all():
            p.hi[i] = 1


@fault
def partitioning_taken_for_packing(p):
    for i in np.flatnonzero((p.lo == 1) & (p.hi == 1) & np.isin(p.A, (0, 1)).all(axis=1)):
        if p.A[i].sum() > 2:
            p.lo[i] = 0


@fault
def implications_made_equivalences(p):
    for i in np.flatnonzero((p.hi == 0) & ((p.A != 0).sum(axis=1) == 2) & (p.A.sum(axis=1) == 0)):
        p.lo[i] = 0


@fault
def symmetric_columns_ordered_despite_costs(p):
    for j, k in combinations(p.columns, 2):
        alike = (p.lb[j], p.ub[j], p.whole[j]) == (p.lb[k], p.ub[k], p.whole[k])
        if alike and p.A[:, j].any() and (p.A[:, j] == p.A[:, k]).all():
            _add(p, np.eye(len(p.c))[j] - np.eye(len(p.c))[k], 0, np.inf)


@fault
def slack_columns_lose_their_cap(p):
    for j in np.flatnonzero(~p.whole & (p.c == 0) & ((p.A != 0).sum(axis=0) == 1)):
        p.ub[j] = np.inf


@fault
def zero_cost_integers_relaxed(p):
    p.whole &= p.c != 0


@fault
def unit_matrices_taken_for_unimodular(p):
    if len(p.A) > 1 and np.isin(p.A, (-1, 0, 1)).all():
        p.whole[:] = False


@fault
def fractional_coefficients_rounded(p):
    p.A[:, p.whole] = np.round(p.A[:, p.whole])


@fault
def large_bounds_taken_for_infinite(p):
    p.ub[p.ub >= 1e6] = np.inf


@fault
def large_sides_taken_for_infinite(p):
    p.hi[p.hi >= 1e5] = np.inf


@fault
def close_costs_taken_for_equal(p):
    for j, k in combinations(p.columns, 2):
        if abs(p.c[j] - p.c[k]) <= 0.005 * abs(p.c[j]):
            p.c[k] = p.c[j]


@fault
def objective_taken_for_whole(p):
    """Nothing is looked at that does not beat the incumbent by 1."""
    best = p.solve()
    if best.status == 0 and p.whole.all() and np.isfinite([p.lb, p.ub]).all():
        _add(p, p.c, float(best.fun) + 1 / 64, np.inf)
        if (other := p.solve()).status == 0 and other.fun - best.fun < 1:
            return other
    return best


@fault
def unbounded_relaxation_called_unbounded(p):
    whole, p.whole = p.whole, p.whole & False
    if p.solve().status == 3:
        return {"status": 3}
    p.whole = whole
    return None


@fault
def postsolve_forgets_a_shift(p):
    answer = p.solve()
    shifted = (p.lb > 0) & (p.lb < p.ub) & (p.c == 0)
    if answer.status == 0 and shifted.any():
        x = np.array(answer.x, float) - np.where(shifted, p.lb, 0)
        return {"status": 0, "x": x, "fun": answer.fun}
    return answer


@fault
def objective_forgets_fixed_variables(p):
    answer, fixed = p.solve(), p.lb == p.ub
    if answer.status == 0:
        return {"status": 0, "x": answer.x, "fun": float(answer.fun) - p.c[fixed] @ p.lb[fixed]}
    return answer
