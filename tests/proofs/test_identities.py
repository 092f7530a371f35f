"""The algebra of the written proofs, checked by SymPy."""

import pytest
from sympy import Matrix, Sum, cancel, expand, sign, symbols

x, v, s, t, g, b, eta = symbols("x v s t g b eta")
K, pi, delta, a, A = symbols("K pi delta a A", positive=True)
i, n = symbols("i n", integer=True, positive=True)


@pytest.mark.parametrize("p", [0, 1])
def test_a_term_of_13_is_a_distance(p):
    term = (1 - x) * sign(p) + x * sign(1 - p)
    assert term == (1 - x if p else x)
    assert expand(-term) == (1 if p else -1) * x - p  # The form that the code writes.


def test_the_count_of_prefixes_and_of_lower_digits():
    assert Sum(2**i, (i, 0, n - 1)).doit() == 2**n - 1


def test_the_tail_of_a_reduced_cost():
    for degree in range(1, 6):
        tail = sum(eta**power for power in range(1, degree + 1))
        assert cancel(eta / (1 - eta) - tail - eta ** (degree + 1) / (1 - eta)) == 0
    assert cancel((A * eta / (1 - eta)).subs(eta, a / (a + A))) == a


def test_no_one_number_serves_for_eta():
    assert expand((1 - 1 / K) + eta * 1 - (1 + eta * 0)) == eta - 1 / K
    assert expand(K * (1 - 1 / K) + 1) == K


def test_the_reduced_costs_after_a_dual_step():
    x_j, x_r, a_j, a_k, d_j, d_k = symbols("x_j x_r a_j a_k d_j d_k")
    x_k = (x_r - a_j * x_j) / a_k
    rho, rho_j = -d_k / a_k, -d_j / a_j
    assert expand(d_j * x_j + d_k * x_k - ((d_j + rho * a_j) * x_j - rho * x_r)) == 0
    assert expand(d_j + rho * a_j - a_j * (rho - rho_j)) == 0


def test_the_entries_after_a_pivot():
    x_j, x_r, r_j, r_k, e_j, e_k, c = symbols("x_j x_r r_j r_k e_j e_k c")
    x_k = (c * x_r - r_j * x_j) / r_k
    assert expand(r_j * x_j + r_k * x_k) == c * x_r
    other = (e_j * r_k - e_k * r_j) * x_j + e_k * c * x_r
    assert expand(r_k * (e_j * x_j + e_k * x_k) - other) == 0


def test_a_pivot_multiplies_the_determinant_by_its_coefficient():
    basis, rates = Matrix(3, 3, symbols("b:9")), Matrix(symbols("r:3"))
    after = basis.copy()
    after[:, 1] = basis * rates
    assert expand(after.det("berkowitz") - rates[1] * basis.det("berkowitz")) == 0


def test_the_combination_that_rounds_to_the_cut():
    combined = (x - K * s - v) + (K - 1) * (x - 1)
    assert expand(combined / K - (x - s - (1 - (1 - v) / K))) == 0


def test_the_bound_where_a_cut_fails():
    combined = (x - K * s - v + pi * (g - t)) + (K - 1) * (x - 1) + K * (1 - (x - s))
    assert expand(combined / pi - (g - (t - (1 - v) / pi))) == 0
    at_t = v - pi * (g - (b + delta))
    assert expand(at_t - ((v + pi * delta) - pi * (g - b))) == 0
