"""`make -C proofs` compiles the Coq proofs. These are the checks around it."""

import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from bilp_exact import paper, read
from tests.paper.samples import booleans_of, cube

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", ["polygon", "diamond"])
def test_the_runs_in_coq_are_the_runs_in_python(name):
    model = cube(2) if name == "diamond" else read(ROOT / "examples/polygon.lp")
    text = (ROOT / "proofs/coq/Examples.v").read_text()
    example = re.search(rf"Example {name}_run :.*?Qed", text, re.DOTALL)[0]
    cuts = {
        (tuple(Fraction(q.strip("()").replace("#", "/")) for q in point), int(place) + 1)
        for *point, place in re.findall(r"\(at_ (\S+) (\S+), (\d)%nat\)", example)
    }
    *steps, last = paper.steps(model)
    assert {(booleans_of(step), step.alpha) for step in steps} == cuts
    assert booleans_of(last) == (None if name == "diamond" else (0, 1))


@pytest.mark.skipif(not all(map(shutil.which, ["coqc", "make"])), reason="needs coqc and make")
def test_make_fails_when_a_theorem_rests_on_an_assumption(tmp_path):
    shutil.copy(ROOT / "proofs/Makefile", tmp_path)
    (tmp_path / "coq").mkdir()
    (tmp_path / "coq/Gap.v").write_text(
        "Lemma gap : False. Admitted.\n"
        "Theorem sound : True. Proof. exact I. Qed.\n"
        "Theorem unsound : 0 = 1. Proof. destruct gap. Qed.\n"
    )
    made = subprocess.run(["make", "-C", tmp_path], capture_output=True, text=True)
    assert made.returncode != 0
    assert "gap : False" in made.stdout
    assert "rests on an assumption" in made.stderr
