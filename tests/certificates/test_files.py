"""The certificate as a file: packed, and written whole or not at all."""

import bz2
import gzip
import lzma
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from bilp_exact import Model, WriteError, read, solve, verify
from bilp_exact.certificate.checker import numbers, source
from bilp_exact.certificate.vipr_writer import ViprWriter
from bilp_exact.methods import enumeration
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError, Status
from tests.certificates.checking import certified
from tests.solving.samples import hurry, stubborn

POLYGON = Path(__file__).parents[2] / "examples/polygon.lp"
MODEL = read(POLYGON)


@pytest.fixture
def old(tmp_path, monkeypatch):
    """An earlier certificate, which must stay as it is with nothing left beside it."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    file = tmp_path / "proof.vipr"
    file.write_text("old")
    yield file
    assert {each: each.read_text() for each in tmp_path.iterdir()} == {file: "old"}


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_the_name_chooses_the_compression(tmp_path, suffix, module):
    plain, packed = tmp_path / "proof.vipr", tmp_path / f"proof.vipr.{suffix}"
    assert certified(MODEL, plain) == certified(MODEL, packed, verify=True)
    assert module.decompress(packed.read_bytes()) == plain.read_bytes()


def test_a_bad_path_is_refused_before_the_run(tmp_path):
    steps = []
    with pytest.raises(WriteError, match="cannot write"):
        solve(MODEL, certificate=tmp_path / "absent/proof.vipr", on_step=steps.append)
    assert steps == []


def test_verifying_needs_no_path_and_leaves_no_file(old):
    assert solve(MODEL, verify=True).objective == 3


def test_an_interrupted_run_writes_nothing(old):
    def interrupt(step):
        if step.iteration == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(MODEL, certificate=old, on_step=interrupt)


def test_a_full_disk_writes_nothing(old, monkeypatch):
    def fill(self):
        yield "DER 1\n"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(ViprWriter, "_derivations", fill)
    with pytest.raises(WriteError, match="No space left"):
        solve(MODEL, certificate=old)


@pytest.mark.parametrize("most_bytes", [0, 300])
def test_a_failed_temporary_write_is_a_clear_error(tmp_path, most_bytes):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "bilp_exact", "solve", POLYGON, "--verify"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert re.fullmatch("error: cannot write the proof to a temporary file.*\n", done.stderr)


def test_the_users_own_error_is_not_blamed_on_the_disk():
    def fail(step):
        raise BrokenPipeError

    with pytest.raises(BrokenPipeError):
        solve(MODEL, verify=True, on_step=fail)


def test_many_blocks_with_their_own_denominators_are_verified(monkeypatch):
    monkeypatch.setattr(numbers, "MAX_TOTAL_DIGITS", 10_000)
    model, sizes = Model(), range(1000, 1300)
    xs = [model.continuous(f"x{size}") for size in sizes]
    for size, x in zip(sizes, xs, strict=True):
        model.add(size * x <= 1)
    model.maximize(sum(xs))
    result = solve(model, verify=True)
    assert result.objective == sum(Fraction(1, size) for size in sizes)
    assert result.stats["verified"] is True


@pytest.mark.parametrize("limit", [(source, "MAX_BYTES", 1000), (numbers, "MAX_DIGITS", 0)])
def test_a_proof_past_a_limit_of_the_checker_leaves_the_answer(tmp_path, monkeypatch, limit):
    path, model = tmp_path / "proof.vipr", read(POLYGON.with_name("workshop.lp"))
    monkeypatch.setattr(*limit)
    with pytest.warns(RuntimeWarning, match="not verified.*limit"):
        result = solve(model, certificate=path, verify=True)
    monkeypatch.undo()
    assert (result.objective, result.stats["verified"]) == (Fraction(71, 3), False)
    assert verify(path, model)


@pytest.mark.parametrize(
    ("claim", "message"),
    [("RTP range 4 4", "refuses our own certificate"), ("RTP range 2 4", "proves something else")],
)
def test_a_proof_that_fails_verifying_is_not_written(old, monkeypatch, claim, message):
    monkeypatch.setattr(ViprWriter, "_claim", lambda *_: claim)
    with pytest.raises(InternalError, match=message):
        solve(MODEL, certificate=old, verify=True)


def test_a_false_answer_gets_no_proof(old, monkeypatch):
    monkeypatch.setattr(enumeration, "solve", lambda *_: Outcome(Status.INFEASIBLE, None, {}))
    with pytest.raises(InternalError, match="had ruled out"):
        solve(MODEL, method="enumerate", certificate=old)


@pytest.mark.parametrize("seed", range(8))
def test_each_step_is_used_and_names_its_last_use(seed, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch)
        solve(stubborn(Random(seed)), method="branch", certificate=tmp_path / "proof.vipr")
    steps = re.findall(
        r"^d(\d+) .* \{ (\w+)(.*) \} (\S+)$", (tmp_path / "proof.vipr").read_text(), re.M
    )
    last_uses = {}
    for line, rule, words, _ in steps:
        last_uses |= dict.fromkeys(words.split() if rule == "uns" else words.split()[1::2], line)
    assert [hint for *_, hint in steps] == [*(last_uses[line] for line, *_ in steps[:-1]), "-1"]
