"""Small models with large numbers, against number theory and enumeration."""

import csv
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import ZZ, Matrix
from sympy.polys.matrices import DomainMatrix

from bilp_exact import Status, read, solve
from bilp_exact.methods.branch.lattice.lll import LatticeBasis, reduce_basis
from tests.formats.samples import CASES
from tests.solving.samples import configure, hurry, models, randoms, stubborn
from tests.solving.thin_models import FAMILIES, dot, subset_sum, unbounded_integers

EXPECTED = csv.DictReader((CASES / "lattice/expected.tsv").read_text().splitlines(), delimiter="\t")
digits = st.sampled_from([30, 1, 2, 4, 8, 15])
fewer = settings(max_examples=settings().max_examples // 6)


@pytest.mark.parametrize("row", list(EXPECTED), ids=lambda row: row["file"])
def test_each_case_is_decided_and_proved(row):
    result = solve(read(CASES / "lattice" / row["file"]), verify=True)
    assert result.status == row["status"]
    assert result.objective == (None if row["objective"] == "-" else Fraction(row["objective"]))
    assert result.stats["nodes"] < 1000
    assert result.stats["guide"] is None


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
@fewer
@given(randoms, digits)
def test_a_planted_answer_is_found(family, random, digits):
    model, optimum = family(random, digits)
    result = solve(model, verify=True)
    assert result.status is (Status.INFEASIBLE if optimum is None else Status.OPTIMAL)
    assert result.objective == optimum


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_subset_sum_of_forty(seed):
    model, optimum = subset_sum(Random(seed), 25, count=40)
    assert solve(model, verify=True).objective == optimum


@given(randoms, digits)
def test_a_search_on_six_unbounded_integers_ends(random, digits):
    with pytest.MonkeyPatch.context() as patch:
        configure(patch, endless_branches=1000)
        assert solve(unbounded_integers(random, digits), verify=True).status is not Status.LIMIT


@given(models | randoms.map(stubborn))
def test_lattice_branching_alone_agrees_with_enumeration(model):
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch, with_lattice=True, diving=False)
        truth, result = solve(model, method="enumerate"), solve(model, method="branch", verify=True)
    assert (result.status, result.objective) == (truth.status, truth.objective)


@fewer
@given(randoms, st.integers(1, 6))
def test_the_reduced_basis_is_one_that_sympy_leaves_alone(random, size):
    rows = [[int(i == j) for j in range(size)] + [random.getrandbits(60)] for i in range(size)]
    gram = [[dot(a, b) for b in rows[: k + 1]] for k, a in enumerate(rows)]
    (vectors, forms), determinants = reduce_basis(gram, LatticeBasis.standard(size), int)
    assert Matrix(forms) * Matrix(vectors).T == Matrix.eye(size)
    reduced = Matrix(vectors) * Matrix(rows)
    assert int(determinants[-1]) == (reduced * reduced.T).det()
    assert DomainMatrix.from_Matrix(reduced).convert_to(ZZ).lll().to_Matrix() == reduced
