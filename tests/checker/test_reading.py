"""The checker's own reader: layouts, damage, limits, memory and independence."""

import ast
import bz2
import gzip
import lzma
import math
import subprocess
import sys
import tracemalloc
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bilp_exact import ModelError, ReadError, verify
from bilp_exact.certificate import checker
from bilp_exact.certificate.checker import numbers, ray, source
from bilp_exact.certificate.checker.outcome import CertificateError
from bilp_exact.formats import json_text, reading
from bilp_exact.formats import source as model_source
from bilp_exact.model import numbers as model_numbers
from tests.checker.samples import BOX, ROUNDED, vipr

PROOF = vipr(ROUNDED)
LAYOUTS = {
    "gzip": gzip.compress(PROOF.encode()),
    "bzip2": bz2.compress(PROOF.encode()),
    "xz": lzma.compress(PROOF.encode()),
    "byte-order mark": PROOF.encode("utf-8-sig"),
    "utf-16": PROOF.encode("utf-16"),
    "utf-32": PROOF.encode("utf-32"),
    "latin-1 comment": ("%café\n" + PROOF).encode("latin-1"),
    "windows": PROOF.replace("\n", "\r\n"),
    "old mac": ("% a comment\n" + PROOF).replace("\n", "\r"),
    "one line": PROOF.replace("\n", "\t"),
    "a word a line": PROOF.replace(" ", "\n\n"),
    "comments": PROOF.replace("cap", "% a row\ncap").replace("} -1", "} -1 % done"),
    "version 1.0": PROOF.replace("VER 1.1", "VER 1.0"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_does_not_matter(check, layout):
    assert check(LAYOUTS[layout]).claim == "the maximum is 1"


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("VAR 2", "VAR 3", 3, "expected INT, found '2'"),
        ("VAR 2", "VAR 999999999999999999", 15, "ends too soon"),
        ("VAR 2", "VAR " + "9" * 5000, 2, "expected a count"),
        ("INT 2 0 1", "INT 2 0 2", 3, "no variable with index 2"),
        ("INT 2 0 1", "INT 2 0 0", 3, "is repeated"),
        ("INT 2 0 1", "INT 2 0 -1", 3, "found '-1'"),
        ("INT 2 0 1", "INT 2 0 \N{ARABIC-INDIC DIGIT ONE}", 3, "expected a count or an index"),
        ("OBJ max", "OBJ maximize", 4, "expected min or max"),
        ("CON 5", "CON 4", 10, "expected RTP, found 'cap'"),
        ("CON 5", "CON 6", 11, "expected L or E or G, found 'range'"),
        ("CON 5 0", "CON 5 6", 5, "the count 6 is above"),
        ("cap L 3 2", "cap L 3 99999999999", 10, "is above the number of variables"),
        ("cap L 3", "cap L \N{FULLWIDTH DIGIT THREE}", 10, "expected a number"),
        ("cap L 3", "cap L 1_0", 10, "expected a number"),
        ("cap L 3", "cap L nan", 10, "expected a number"),
        ("cap L 3", "cap L 3/0", 10, "divides by zero"),
        ("SOL 1\nbest", "SOL 1\nbest 1 0 1\nmore", 14, "expected DER, found 'more'"),
        ("DER 1", "DER 0", 14, "no derivation"),
        ("DER 1", "DER 2", 15, "ends too soon"),
        ("rnd", "cut", 15, "expected asm or lin"),
        ("} -1", "} -2", 15, "found '-2'"),
        ("} -1", "} -1\nmore", 16, "found 'more' after the last derivation"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_certificate_is_refused_at_its_line(check, old, new, line, reason):
    result = check(PROOF.replace(old, new))
    assert (result.valid, result.line) == (False, line)
    assert reason in result.reason


def test_no_truncation_is_valid(check):
    for end in range(len("VER 1.1"), len(PROOF) - 1):
        assert not check(PROOF[:end])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a certificate.*found nothing"),
        ("% only a comment\n", ":1: this is not a certificate"),
        ("Maximize\n x\nEnd\n", ":1: this is not a certificate.*'Maximize'"),
        (bytes(range(256)), "not a certificate"),
        (PROOF.replace("1.1", "1.2"), "only VIPR 1.0, 1.1 and symmetry-1"),
        *((LAYOUTS[name][:-3], "cannot read") for name in ("gzip", "bzip2", "xz", "utf-16")),
        *((LAYOUTS[name][:30] + bytes(99), "cannot read") for name in ("gzip", "bzip2", "xz")),
        (PROOF.replace("L 3", "L 1e10001"), ":10: the exponent .* past the limit"),
        (PROOF.replace("1/2", "1/" + "1" * 100_001), ":15: a number has more than 100,000 digits"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_judged_is_an_error(check, content, cause):
    with pytest.raises(ReadError, match=cause):
        check(content)


def test_a_missing_file_or_a_folder_is_an_error(tmp_path):
    for path in tmp_path, tmp_path / "absent.vipr":
        with pytest.raises(ReadError, match="cannot read the file") as error:
            verify(path)
        assert error.value.file == str(path)


def test_the_limits_are_those_of_the_model_readers():
    assert numbers.MAX_DIGITS == model_numbers.MAX_DIGITS
    assert numbers.MAX_EXPONENT == model_numbers.MAX_EXPONENT
    assert source.MAX_BYTES == model_source.MAX_BYTES
    assert numbers.MAX_TOTAL_DIGITS == reading.MAX_TOTAL_DIGITS
    assert ray.MAX_NESTING == json_text.MAX_NESTING


def test_a_short_text_cannot_stand_for_numbers_that_fill_the_memory(check, monkeypatch):
    def stating(numbers):
        terms = " ".join(f"{j} {number}" for j, number in enumerate(numbers))
        return vipr(names="x " * len(numbers), objective=f"max {len(numbers)} {terms}")

    with pytest.raises(ReadError, match=":4: the problem or one step is past the limit"):
        check(stating([f"{j}e9999" for j in range(15_000)]))
    monkeypatch.setattr(numbers, "MAX_TOTAL_DIGITS", 100_000)
    with pytest.raises(ReadError, match=":4: a common denominator is past the limit of 100 "):
        check(stating([f"1/{j + 1}" for j in range(1000)]))


@pytest.mark.parametrize("padding", [" ", "\n", "%\n"])
def test_the_size_limit_holds_for_the_problem_and_for_each_step(check, monkeypatch, padding):
    monkeypatch.setattr(source, "MAX_BYTES", 4000)
    assert check(vipr(*[ROUNDED] * 100))
    for text in padding * 4001 + PROOF, PROOF + padding * 4001, "{" + padding * 4001:
        with pytest.raises(ReadError, match="past the limit"):
            check(gzip.compress(text.encode()))


@given(st.text("0123456789+-./eD", max_size=7))
@example("-1.5D+3/-.5e-1")
def test_numbers_are_read_as_the_model_readers_do(word):
    try:
        expected = model_numbers.parse_number(word)
    except ModelError:
        with pytest.raises(CertificateError):
            numbers.fraction(word)
    else:
        assert numbers.fraction(word) == expected


def test_numbers_of_5000_digits_are_exact(check):
    limit, nines = sys.get_int_max_str_digits(), "9" * 5000
    proof = vipr(
        f"a L {nines}/2 OBJ {{ lin 1 4 1/2 }} -1",
        rows=[*BOX, f"cap L {nines} 2 0 2 1 2"],
        claim=f"range 1 {nines}/2",
    )
    result = check(proof)
    assert result.upper == Fraction(10**5000 - 1, 2)
    assert repr(result) == f"<Verification: valid: the maximum is between 1 and {nines}/2>"
    refusal = check(proof.replace("9/2", "8/2"))
    assert "does not imply" in refusal.reason
    assert len(refusal.reason) < 200
    assert sys.get_int_max_str_digits() == limit


def test_memory_does_not_grow_with_a_proof_that_states_its_last_uses(tmp_path):
    def peak(last_use):
        steps = (f"a L 3 2 0 2 1 2 {{ lin 1 {i - 1} 1 }} {last_use(i)}" for i in range(5, 1000))
        path = tmp_path / "long.vipr"
        path.write_text(vipr(*steps, ROUNDED))
        assert verify(path)  # Fills the caches, which are of a fixed size.
        tracemalloc.start()
        try:
            verify(path)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(lambda i: i + 1) < peak(lambda i: -1) / 5


def test_long_numbers_are_forgotten_with_their_lines(tmp_path):
    steps = (f"a L {i}{'0' * 20_000} OBJ {{ lin 1 4 1/2 }} {i}" for i in range(5, 55))
    path = tmp_path / "long.vipr"
    path.write_text(vipr(*steps, ROUNDED))
    tracemalloc.start()
    try:
        assert verify(path)
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 2
    finally:
        tracemalloc.stop()


def test_one_line_may_have_long_multipliers_with_many_denominators(check):
    """As the dual solution of a large LP has: each denominator divides one determinant."""
    factors = [10**400 + k for k in range(1, 11)]
    scales = [math.prod(chosen) for chosen in combinations(factors, 8)]
    pairs = " ".join(f"{j} 1/{scale}" for j, scale in enumerate(scales))
    count = len(scales)
    proof = vipr(
        f"a L {count} OBJ {{ lin {count} {pairs} }} -1",
        names="x " * count,
        objective=f"max {count} " + " ".join(f"{j} 1" for j in range(count)),
        rows=[f"r L {scale} 1 {j} {scale}" for j, scale in enumerate(scales)],
        claim=f"range 1 {count}",
    )
    assert check(proof).upper == count
    assert not check(proof.replace(f"1/{scales[7]}", f"1/{scales[7] + 1}"))


def test_the_checker_imports_only_itself_and_the_standard_library():
    imported = set()
    for path in Path(checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add("." * node.level + (node.module or ""))
    outside = {name.split(".")[0] for name in imported if not name.startswith(checker.__name__)}
    assert "fractions" in outside
    assert outside <= sys.stdlib_module_names


def test_verify_runs_from_standard_input_with_no_package_installed():
    code = (
        f"import sys; sys.path.append({str(Path(checker.__file__).parents[3])!r});"
        "from bilp_exact import verify; print(verify('-'), sys.stdin.closed)"
    )
    command = [sys.executable, "-I", "-S", "-c", code]
    run = subprocess.run(command, input=LAYOUTS["gzip"], capture_output=True, check=True)
    assert run.stdout.decode().strip() == "valid: the maximum is 1 False"
