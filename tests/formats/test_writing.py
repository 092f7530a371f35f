"""Writing keeps a model's meaning, says what it changes, and leaves no half of a file."""

import gzip
import io
import os
import re
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, WriteError, read, solve, write
from bilp_exact.formats import FORMATS, WriteWarning
from bilp_exact.formats.output import whole_file
from tests.formats.samples import (
    CASES,
    awkward_models,
    cases,
    contents,
    half_spaces,
    knapsack,
    quiet_read,
    with_warnings,
)


def written(model, format, **options):
    """The text and the warnings."""
    stream = io.StringIO()
    _, notes = with_warnings(write, model, stream, format=format, **options)
    return stream.getvalue(), notes


@pytest.mark.parametrize("format", FORMATS)
@given(data=st.data())
def test_reading_back_gives_the_same_problem(format, data):
    model = data.draw(awkward_models(binary=format == "opb"))
    text, notes = written(model, format)
    copy = quiet_read(text.encode())
    assert [x.is_integer for x in copy.variables] == [x.is_integer for x in model.variables]
    assert contents(copy)[1] == contents(model)[1]
    assert half_spaces(copy) == half_spaces(model)
    if format == "json":
        assert (copy.name, notes) == (model.name, [])
    if not notes and format != "opb":  # OPB turns each <= round.
        assert contents(copy) == contents(model)


@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize("portable", [False, True])
def test_every_case_keeps_its_answer(format, portable):
    for name, row in cases().items():
        if row["status"] == "refused":
            continue
        model = quiet_read(CASES / name)
        copy = quiet_read(written(model, format, portable=portable)[0])
        result = solve(copy)
        assert result.status == row["status"], name
        if result.status == "optimal":
            sign = 1 if copy.sense == model.sense else -1
            assert sign * result.objective == Fraction(row["objective"]), name


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_thirds_are_scaled_away_and_a_bound_becomes_a_row(format):
    model = Model()
    x, y = model.continuous("x", 0, "2/3"), model.continuous("y", 0, "0.25")
    model.add(x / 3 + y / 2 <= 1, name="cap")
    model.maximize(x + y / 8)
    text, notes = written(model, format)
    assert "/" not in text
    assert str(read(text)).splitlines() == [
        "maximize x + 1/8 y",
        "cap: x + 3/2 y <= 3",
        "bound_1: 3 x <= 2",
        "0 <= x <= 1",
        "0 <= y <= 1/4",
    ]
    assert ["written as a row" in notes[0], "'cap' is scaled" in notes[1]] == [True, True]


@pytest.mark.parametrize("format", ["mps", "lp", "opb"])
def test_the_objective_is_scaled_only_if_allowed(format):
    model = knapsack()
    model.maximize(model.objective / 7)
    with pytest.raises(WriteError, match="without scaling it by 7"):
        written(model, format)
    text, notes = written(model, format, scale_objective=True)
    assert notes == ["<stream>: the objective is scaled by 7"]
    assert solve(read(text)).objective == 3


@pytest.mark.parametrize("format", ["mps", "lp", "opb"])
def test_a_name_that_does_not_fit_is_changed_and_recorded(format):
    text, notes = written(knapsack(("a b", "a_b")), format)
    assert "cannot hold the name 'a b', which is written as 'a_b_2'" in notes[0]
    assert 'variable a_b_2 was "a b"' in text
    assert [x.name for x in read(text).variables] == ["a_b_2", "a_b"]


def test_opb_holds_only_binary_variables():
    for add, kind in (Model.continuous, "continuous"), (Model.integer, "an integer"):
        model = knapsack()
        add(model, "z", 0, 2)
        with pytest.raises(WriteError, match=f"'z' is {kind}"):
            written(model, "opb")


def test_portable_opb_is_as_the_competitions_have_it():
    assert written(knapsack(("a", "b")), "opb", portable=True)[0].splitlines() == [
        "* #variable= 2 #constraint= 1",
        '* variable x1 was "a"',
        '* variable x2 was "b"',
        "min: -3 x1 -2 x2 ;",
        "-2 x1 -2 x2 >= -3 ;",
    ]


def test_portable_opb_has_no_negated_literal_and_no_product():
    model = read("min: +3 ~x1 +2 x1 x2 +1 ~x2 ;\n+1 x1 +1 x2 >= 1 ;")
    text, _ = written(model, "opb", portable=True)
    for line in text.splitlines():
        assert re.fullmatch(r"\*.*|(min: )?([+-]\d+ x\d+ )+(>?= -?\d+ )?;", line)
    assert solve(read(text)).objective == solve(model).objective == 1


def test_the_constant_in_an_lp_file_is_a_fixed_variable_that_we_take_out_again():
    text, notes = written(read(CASES / "reported" / "write_constant.lp"), "lp")
    assert (" obj: 1 x + 10 Constant\n" in text, " Constant = 1\n" in text, notes) == (
        True,
        True,
        [],
    )
    assert str(read(text)).splitlines() == ["maximize x + 10", "c: x <= 3", "x >= 0"]
    for old, new, optimum in (
        ("Constant = 1", "Constant = 2", 23),
        ("c: 1 x", "c: x + Constant", 12),
    ):
        assert solve(read(text.replace(old, new))).objective == optimum


@pytest.mark.parametrize("name", ["e", "E", "e1", "E9x", "ee", "(a)", "{a}"])
def test_lp_avoids_the_names_that_cplex_or_xpress_misreads(name):
    text, _ = written(knapsack((name, "east")), "lp")
    assert [(x.name[0], x.name == name) for x in read(text).variables] == [
        ("_", False),
        ("e", False),
    ]


@pytest.mark.parametrize(
    ("name", "start"),
    [("m.lp", b"Max"), ("M.MPS.GZ", b"\x1f\x8b"), ("m.json.bz2", b"BZh"), ("m.lp.xz", b"\xfd7z")],
)
def test_the_name_tells_format_and_compression(tmp_path, name, start):
    write(knapsack(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert contents(read(tmp_path / name)) == contents(knapsack())


@pytest.mark.parametrize("name", ["m.txt", "absent/m.lp", "folder.lp"])
def test_a_bad_target_is_named(tmp_path, name):
    (tmp_path / "folder.lp").mkdir()
    with pytest.raises(WriteError, match=re.escape(f"cannot write {tmp_path / name}: ")):
        write(knapsack(), tmp_path / name)
    assert os.listdir(tmp_path) == ["folder.lp"]


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupted():
        with whole_file(path) as stream:
            stream.write("half")
            raise KeyboardInterrupt

    def no_space(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "m.lp"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    with warnings.catch_warnings(action="error"), pytest.raises(WriteWarning):
        write(knapsack(("a b", "c")), path)
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(WriteError, match="No space left"):
        write(knapsack(), path)
    assert (os.listdir(tmp_path), path.read_text()) == (["m.lp"], "old")


def test_a_link_and_a_mode_survive(tmp_path):
    path, link = tmp_path / "m.lp.gz", tmp_path / "link.lp.gz"
    path.touch(0o600)
    link.symlink_to(path)
    write(knapsack(), link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert gzip.decompress(path.read_bytes()).startswith(b"Maximize")
