"""Whole certificates: those kept here, and those of other programs under BILP_SHARED."""

import os
from pathlib import Path

import pytest

from bilp_exact import read, verify

HERE = Path(__file__).parent
needs_shared = pytest.mark.skipif("BILP_SHARED" not in os.environ, reason="BILP_SHARED is not set")


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("accept/ray_v1.json", "valid: the problem is unbounded"),  # Frozen: never edit it.
        ("accept/symmetry_v1.vipr", "valid: the maximum is 2"),  # Frozen too.
        ("accept/split_on_cut.vipr", "valid: the maximum is 4"),
        ("reject/cutoff_in_a_maximisation.vipr", "refused at line 17: in 'd', the rule sol"),
        ("reject/open_assumption.vipr", "refused at line 18: the claim still rests on"),
        ("reject/rounds_a_continuous.vipr", "refused at line 17: in 'd', the combination cannot"),
    ],
)
def test_certificates_kept_here(name, start):
    assert str(verify(HERE / name)).startswith(start)


@needs_shared
@pytest.mark.parametrize("folder", ["accept", "reject"])
def test_certificates_from_elsewhere(folder):
    paths = Path(os.environ["BILP_SHARED"], "vipr", folder).iterdir()
    assert {verify(path).valid for path in paths} == {folder == "accept"}


@needs_shared
def test_the_weak_steps_of_exact_scip_prove_p0033_and_no_other_model():
    shared = Path(os.environ["BILP_SHARED"])
    proof, model = shared / "vipr/accept/scip_p0033_weak.vipr.gz", shared / "miplib/p0033.mps.gz"
    other = read(model)
    other.add(sum(other.variables) <= 30)
    assert verify(proof, read(model)).claim == "the minimum is 3089"
    assert "about another problem" in verify(proof, other).reason
