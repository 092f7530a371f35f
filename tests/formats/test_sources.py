"""A model is the same wherever it comes from, and however it is packed, encoded or laid out."""

import bz2
import gzip
import io
import lzma

import pytest

from bilp_exact import ReadError, ReadWarning, read
from tests.formats.samples import KNAPSACK, contents, knapsack

PACKERS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
ENCODINGS = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"
LAYOUTS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "indented": lambda text: "  " + text.replace("\n", "\n  "),
    "no final newline": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
}
EXPECTED = contents(knapsack())
each_format = pytest.mark.parametrize("format", KNAPSACK)


@each_format
def test_paths_strings_and_streams(format, tmp_path, monkeypatch):
    text = KNAPSACK[format]
    paths = [tmp_path / name for name in (f"m.{format}", f"M.{format.upper()}", "m.txt", "m")]
    for path in paths:
        path.write_text(text)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    streams = io.StringIO(text), io.BytesIO(text.encode())
    for source in *paths, str(paths[0]), text, text.encode(), *streams, "-":
        assert contents(read(source)) == EXPECTED


@each_format
@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_files_of_several_members(format, suffix, tmp_path):
    data, pack = KNAPSACK[format].encode(), PACKERS[suffix].compress
    path = tmp_path / f"m.{format}{suffix.upper()}"
    path.write_bytes(pack(data[:40]) + pack(data[40:]))
    assert contents(read(path)) == EXPECTED
    for damaged in pack(data)[:-4], pack(data) + b"garbage" * 9:
        with pytest.raises(ReadError, match=r"cut short|cannot unpack"):
            read(damaged)


@each_format
def test_encodings_and_accented_names(format):
    text, expected = KNAPSACK[format].replace("x2", "œufé"), contents(knapsack(("x1", "œufé")))
    for encoding in ENCODINGS:
        assert contents(read(text.encode(encoding))) == expected
    with pytest.warns(ReadWarning, match="Windows-1252"):
        assert contents(read(text.encode("cp1252"))) == expected


@each_format
@pytest.mark.parametrize(("name", "encoding"), [("表", "cp932"), ("あ", "cp932"), ("功", "big5")])
def test_half_a_letter_is_not_taken_for_a_comment_or_a_blank(format, name, encoding):
    text = KNAPSACK[format].replace("x2", f"x{name}")
    line = text[: text.index(name)].count("\n") + 1
    with pytest.raises(ReadError, match=f":{line}: .* code page: save the file as UTF-8"):
        read(text.encode(encoding))


@pytest.mark.parametrize(("format", "mark"), [("lp", "\\"), ("mps", "*"), ("opb", "*")])
def test_a_comment_may_be_in_any_code_page(format, mark):
    with pytest.warns(ReadWarning, match="Windows-1252"):
        assert contents(read(f"{mark} 表あ\n{KNAPSACK[format]}".encode("cp932"))) == EXPECTED


@each_format
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(format, layout):
    assert contents(read(LAYOUTS[layout](KNAPSACK[format]).encode())) == EXPECTED


@pytest.mark.parametrize("layout", ["CRLF", "CR"])
def test_lines_are_counted_as_an_editor_does(layout):
    with pytest.raises(ReadError, match=r"^<string>:4: "):
        read(LAYOUTS[layout](KNAPSACK["lp"].replace("<= 3", "<= ?")))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\nDear reader\n", ":2: cannot tell the format"),
        (bytes(range(256)), "binary data"),
        (b"PK\x03\x04", "zip archive"),
        (KNAPSACK["lp"].encode("utf-16")[:-1], "UTF-16"),
    ],
)
def test_what_is_no_model(content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)


def test_a_wrong_path_or_format(tmp_path):
    path = tmp_path / "m.lp"
    for source, cause in (path, "no such file"), (tmp_path, "cannot read"), (None, "cannot read"):
        with pytest.raises(ReadError, match=cause):
            read(source)
    path.write_text(KNAPSACK["mps"])
    with pytest.raises(ReadError, match="read as LP, but it looks like MPS"):
        read(path)
    with pytest.raises(ReadError, match="found 'csv'"):
        read(path, format="csv")
    assert contents(read(path, format="mps")) == EXPECTED


@pytest.mark.filterwarnings("error")
def test_a_file_that_declares_latin_1_gives_no_warning():
    text = "\\ENCODING=ISO-8859-1\n" + KNAPSACK["lp"].replace("x2", "é")
    assert read(text.encode("latin-1")).variables[1].name == "é"
