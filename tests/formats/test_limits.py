"""Past a limit comes a refusal. Below it, numbers are exact and the cost of reading is linear."""

import bz2
import gzip
import io
import json
import lzma
import sys
import tracemalloc

import pytest
from click.testing import CliRunner

from bilp_exact import ReadError, read
from bilp_exact.cli import main
from bilp_exact.formats import FORMATS, reading, source
from tests.formats.samples import KNAPSACK, contents, half_spaces, quiet_read, quiet_write

each_format = pytest.mark.parametrize("format", FORMATS)


def with_capacity(format, number):
    """The knapsack with another right-hand side, which is the last 3 of its text."""
    before, _, after = KNAPSACK[format].rpartition("3")
    return before + number + after


def peak_memory(function, *arguments):
    tracemalloc.start()
    try:
        function(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@each_format
@pytest.mark.parametrize(
    ("number", "cause"),
    [
        ("1e999999999", "exponent .* limit of 10,000"),
        ("1e-10001", "exponent .* limit of 10,000"),
        ("1e" + "9" * 5000, "exponent .* limit of 10,000"),
        ("7" * 100_001, "more than 100,000 digits"),
        ("0." + "7" * 100_000, "more than 100,000 digits"),
    ],
    ids=lambda value: value[:12],
)
def test_a_number_past_a_limit(format, number, cause):
    with pytest.raises(ReadError, match=f"^<string>:[0-9]+: .*{cause}"):
        read(with_capacity(format, number))


@each_format
def test_a_number_at_the_limit(format):
    assert quiet_read(with_capacity(format, "9" * 100_000)).rows[0].upper == 10**100_000 - 1
    assert read(with_capacity(format, "1e-10000")).rows[0].upper * 10**10_000 == 1


@each_format
def test_5000_digits_are_read_written_and_printed(format, tmp_path):
    digits, path = "1234567891" * 500, tmp_path / f"m.{format}"
    limit = sys.get_int_max_str_digits()
    before, _, after = KNAPSACK[format].partition("3")
    model = read(before + digits + after)
    quiet_write(model, path)
    assert digits in path.read_text()
    assert contents(read(path))[1] == contents(model)[1]
    output = CliRunner().invoke(main, ["solve", str(path), "--json", "--solution", f"{path}.sol"])
    assert json.loads(output.stdout)["objective"] == digits
    assert (tmp_path / f"{path}.sol").read_text().startswith(f"=obj= {digits}\n")
    assert digits in CliRunner().invoke(main, ["solve", str(path)]).stdout
    assert sys.get_int_max_str_digits() == limit


def test_a_gzip_file_of_gigabytes_is_refused_before_it_is_unpacked():
    def refuse():
        with pytest.raises(ReadError, match="unpacks to more than the limit of 128 MiB"):
            read(bomb)

    bomb = gzip.compress(b" " * 2**22) * 2**10
    assert peak_memory(refuse) < 1.2 * source.MAX_BYTES


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_the_size_limit_is_exact(monkeypatch, pack):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    assert read(pack(KNAPSACK["lp"].ljust(1000).encode())).rows
    with pytest.raises(ReadError, match="than the limit"):
        read(pack(KNAPSACK["lp"].ljust(1001).encode()))


@pytest.mark.parametrize("opening", ["[", '{"a":'])
def test_deep_json(opening):
    with pytest.raises(ReadError, match=":2: the JSON is nested deeper than the limit of 100"):
        read('{"rows":\n' + opening * 100_000)


def test_brackets_in_a_json_string_are_not_nesting():
    assert read(KNAPSACK["json"].replace("x2", '\\"' + "[" * 200)).variables[1].name[-1] == "["


def test_short_texts_for_long_numbers_are_counted(monkeypatch):
    monkeypatch.setattr(reading, "MAX_TOTAL_DIGITS", 100_000)
    with pytest.raises(ReadError, match="digits in all"):
        read("min\n" + " + ".join(f"{j}e9999 x{j}" for j in range(1, 20)) + "\nend")


def test_a_sum_of_fractions_cannot_grow_without_end(monkeypatch):
    monkeypatch.setattr(reading, "MAX_DIGITS", 100)
    with pytest.raises(ReadError, match="a sum has more than"):
        read("min\n" + " + ".join(f"1/{j} x" for j in range(1, 999)) + "\nend")


def calls(function, *arguments):
    """A measure of time that does not depend on the machine's load."""
    count = 0

    def note(*_):
        nonlocal count
        count += 1

    sys.setprofile(note)
    try:
        function(*arguments)
    finally:
        sys.setprofile(None)
    return count


@each_format
def test_work_and_memory_grow_linearly(format):
    def text(size):
        """One row with every variable, and one row for each."""
        terms = [f"+{j} x{j}" for j in range(1, size + 1)]
        model = read(f"{' '.join(terms)} >= 1;\n" + "".join(f"{t} >= 1;\n" for t in terms))
        quiet_write(model, stream := io.StringIO(), format=format)
        assert half_spaces(read(stream.getvalue())) == half_spaces(model)
        return stream.getvalue()

    small, large = text(100), text(800)
    for cost in calls, peak_memory:
        assert cost(read, large) < 10 * cost(read, small)
