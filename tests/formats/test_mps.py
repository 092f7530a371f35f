"""The rules of the MPS reader. Models are compared as `Model` prints them."""

import pytest

from bilp_exact import ReadError, read
from tests.formats.samples import CASES, with_warnings

MARKED = " m 'MARKER' 'INTORG'\n x obj 1 c 1\n m 'MARKER' 'INTEND'"


def mps(rest="", *, columns=" x obj 1 c 1", rows=" L c", head=""):
    """By default the column is on line 6, and `rest` starts on line 7."""
    return f"{head}NAME t\nROWS\n N obj\n{rows}\nCOLUMNS\n{columns}\n{rest}\nENDATA\n"


def fixed(*lines):
    """Lay out each tuple of fields in the fixed columns."""
    layout = " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}"
    return "\n".join(
        line if isinstance(line, str) else layout.format(*line, *[""] * 6).rstrip()
        for line in lines
    )


def lines(text, warning=None):
    model, warnings = with_warnings(read, text)
    assert [warning in each for each in warnings] == ([True] if warning else [])
    return str(model).splitlines()


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [
        *(("L", width, "7 <= x <= 10") for width in (3, -3)),
        *(("G", width, "10 <= x <= 13") for width in (3, -3)),
        ("E", 3, "10 <= x <= 13"),
        ("E", -3, "7 <= x <= 10"),
        *((kind, 0, "x = 10") for kind in "LGE"),
    ],
)
def test_ranges(kind, width, expected):
    sides, ranges = "RHS\n r c 10\n", f"RANGES\n r c {width}\n"
    for rest in sides + ranges, ranges + sides:
        assert lines(mps(rest, rows=f" {kind} c"))[1] == f"c: {expected}"


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("UP b x 1/3", "0 <= x <= 1/3"),
        ("UP b x 0", "x = 0"),
        ("up x 1.5D+3 $ no set's name", "0 <= x <= 1500"),
        ("LO b x 5\n UP b x 4", "5 <= x <= 4"),
        ("LO b x 0\n UP b x -1", "0 <= x <= -1"),
        ("UP b x -1\n LO b x -5", "-5 <= x <= -1"),
        ("LO b x -1e30\n UP b x 1e30", "x free"),
        ("UP b x 4\n MI b x", "x <= 4"),
        ("MI b x", "x free"),
        ("FR x", "x free"),
        ("PL b x", "x >= 0"),
        ("FX b x -.5", "x = -1/2"),
        *((line, "0 <= x <= 1, integer") for line in ("BV b x", "BV x", "BV b x 1.")),
        ("LI b x -2", "x >= -2, integer"),
        ("UI b x 7", "0 <= x <= 7, integer"),
    ],
)
def test_bounds(bounds, expected):
    assert lines(mps(f"BOUNDS\n {bounds}"))[-1] == expected


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        ("LO b x 0", "x >= 0"),
        ("PL b x", "x >= 0"),
        ("UP b x 1e30", "x >= 0"),
        ("MI b x", "x free"),
        ("UP b x 5", "0 <= x <= 5"),
    ],
)
def test_any_bound_cancels_the_default_of_a_marked_integer(bound, expected):
    assert lines(mps(f"BOUNDS\n {bound}", columns=MARKED))[-1] == f"{expected}, integer"


@pytest.mark.parametrize("sense", ["OBJSENSE MAX", "OBJSENSE\nMAX", "objsense\n    maximize"])
def test_objsense_before_or_after_name(sense):
    for text in mps(head=f"{sense}\n"), mps().replace("ROWS", f"{sense}\nROWS"):
        assert lines(text)[0] == "maximize x"


@pytest.mark.parametrize(
    "text",
    [
        mps("RHS\n c 4"),
        mps("RHS\nRHS c 4", columns="x obj 1 c 1"),
        mps("RHS\n r c 4").replace(" ", "\t"),
        mps("RHS\n r c 4").lower(),
        mps("RHS\n* r c 5\n r c 4 $ obj 5\n$ r c 6"),
        mps("RHS\n r c 4 *note", rows=" L c *note"),
        mps("RHS\n r c 4\nRANGES\nQUADOBJ\nSOS\nINDICATORS"),
        mps("RHS\n r c 4", head="*SENSE:Maximize\nOBJSENSE MIN\n"),
        mps("RHS\n r c 4").removeprefix("NAME t\n"),
    ],
)
def test_layout_does_not_matter(text):
    assert lines(text) == ["minimize x", "c: x <= 4", "x >= 0"]


PAIR = " x obj 1 c 1\n S1 obj 1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (mps("BOUNDS\n BV b S1\nINDICATORS\n IF c S1 0", columns=PAIR), "c: S1 = 0 -> x <= 0"),
        (mps("BOUNDS\n SC b x 5\n LO b x 2"), "x_semi: x = 0 or x >= 2"),
        (mps("BOUNDS\n LO b x 2\n SI b x 1e30"), "x >= 0, integer"),
        (mps("SOS\n S2 s\n    x 2\n    S1 1", columns=PAIR), "s: SOS2(S1, x)"),
        (mps("SOS\n S1\n x 1\n S1 2", columns=PAIR), "sos1: SOS1(x, S1)"),
        (mps("SOS\n S2 SOS s 9\n  s x:2\n  s S1:1", columns=PAIR), "s: SOS2(S1, x)"),
        (mps("SETS\n S1 s 9\n S2 t\n  s x 1 S1 2\n  t x 1", columns=PAIR), "s: SOS1(x, S1)"),
        (
            mps(columns=f" S2 s 'MARKER' 'SOSORG'\n{PAIR}\n e 'MARKER' 'SOSEND'\n y c 1"),
            "s: SOS2(x, S1)",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_logical_constraints(text, expected):
    assert expected in lines(text)


@pytest.mark.parametrize("section", ["USERCUTS", "MODELCUTS"])
def test_user_cuts_are_dropped(section):
    assert lines(mps("RHS\n r c 1", rows=f"{section}\n L c"), "user cuts") == [
        "minimize x",
        "x >= 0",
    ]


@pytest.mark.parametrize(
    ("header", "number"),
    [
        ("Source:     Pyomo MPS Writer", "10E20"),
        ("FICO Xpress v9.9.1", "1e+20"),
        ("ENCODING=ISO-8859-1", "1e+20"),
    ],
)
def test_some_writers_have_a_number_for_no_bound(header, number):
    text = mps(f"BOUNDS\n LI b x -{number}\n UI b x {number}", head=f"* {header}\n")
    assert lines(text)[-1] == "x free, integer"


def test_a_fixed_line_may_end_with_a_number_as_long_as_cplex_writes_it():
    line = f"    {'x 1':10}{'cost':10}{'-0.333333333333333':>23}"
    text = fixed("ROWS", ("N", "cost"), "COLUMNS", line, "ENDATA")
    assert lines(text)[0] == "minimize -333333333333333/1000000000000000 x 1"


def test_the_fixed_layout_has_spaces_in_names_and_empty_fields():
    text = fixed(
        "ROWS",
        ("N", "the cost"),
        ("G", "row 1"),
        "COLUMNS",
        ("", "x 1", "the cost", "2"),
        ("", "", "row 1", "3"),
        "RHS",
        ("", "", "row 1", "4"),
        "BOUNDS",
        ("UP", "", "x 1", "5"),
        "ENDATA",
    )
    assert lines(text) == ["minimize 2 x 1", "row 1: 3 x 1 >= 4", "0 <= x 1 <= 5"]


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (mps("RHS\n r obj 3"), "minimize x - 3", ":8: the right-hand side of the objective"),
        (mps(head="*SENSE:Maximize\n"), "maximize x", ":1: maximising"),
        (mps(rows=" N c"), "minimize x", ":4: the objective is 'obj'"),
        (mps("RHS\n r c 1\n s c 2"), "c: x <= 1", ":9: only the first RHS set"),
        (mps("RANGES\n r c 1\n s c 2"), "c: -1 <= x <= 0", ":9: only the first RANGES set"),
        (mps("BOUNDS\n UP b x 4\n LO d x 1"), "0 <= x <= 4", ":9: only the first BOUNDS set"),
        (mps(columns=MARKED), "0 <= x <= 1, integer", ":7: the integer 'x' has no bound"),
        (mps("BOUNDS\n UP b x -1"), "x <= -1", ":8: 'x' has a negative upper bound"),
        (mps("BOUNDS\n BV b x\n UP b x 5"), "0 <= x <= 5, integer", ":9: a later bound"),
        (mps("BOUNDS\n LO b x 1e30"), "1 <= x <= 0", ":8: no value meets"),
        (mps("RHS\n r c 1e30"), f"c: x <= {10**30}", ":8: the side '1e30' is read exactly"),
        (mps("RANGES\n r c 1e30"), f"c: -{10**30} <= x <= 0", ":8: the side '1e30'"),
        (mps(columns=" x obj 1\n y obj 1\n x c 2"), "c: 2 x <= 0", ":8: the entries of 'x'"),
        (mps("BOUNDS\n UP b x 10E20"), f"0 <= x <= {10**21}", ":8: the bound '10E20'"),
        (mps("BOUNDS\n BV b y"), "0 <= y <= 1, integer", ":8: 'y' is not in COLUMNS"),
        (mps("BOUNDS\n BV b inflow"), "0 <= inflow <= 1, integer", "not in COLUMNS"),
        (mps("BOUNDS\n FR b $a $ note"), "$a free", "not in COLUMNS"),
        (mps("BOUNDS\n UP y 4"), "0 <= y <= 4", ":8: 'y' is not in COLUMNS"),
        (mps("BOUNDS\n FR b x\n FR b 2y"), "2y free", ":9: '2y' is not in COLUMNS"),
        (mps(rows="LAZYCONS\n L c\nLAZYCONS 3\n G d"), "d: 0 >= 0", ":5: lazy"),
        (mps(rows="DELAYEDROWS\n L c"), "c: x <= 0", ":5: lazy"),
        (mps("BOUNDS\n SC b x 4"), "0 <= x <= 4", "which is read as 0"),
        (mps("BOUNDS\n SC b x 4", head="* FICO Xpress\n"), "x_semi: x = 0 or x >= 1", "read as 1"),
        (mps("BOUNDS\n SC b x 4\n LO b x 2", columns=MARKED), "0 <= x <= 4, integer", "HiGHS"),
        (mps() + "the end\n", "minimize x", ":9: the text after ENDATA"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_disputed_form_gives_a_warning(text, expected, warning):
    assert expected in lines(text, warning)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (mps(columns=" x obj 1,5"), 6, "decimal comma"),
        (mps(columns=" x obj inf"), 6, "found 'inf'"),
        (mps(columns=" x obj 1 000"), 6, "pairs of a row and a number"),
        (mps(columns=" x obj 0 obj 1"), 6, "duplicate entry"),
        (mps(columns=" x d 1"), 6, "found 'd'"),
        (mps(rows=" L c\n G c"), 5, "duplicate row"),
        (mps(rows=" X c"), 4, "N, L, G or E"),
        (mps("RHS\n r c 1 c 1"), 8, "duplicate RHS"),
        (mps("RHS\n r d 1"), 8, "found 'd'"),
        (mps("RANGES\n r d 1"), 8, "found 'd'"),
        (mps("RHS\n r c NaN"), 8, "found 'NaN'"),
        (mps("BOUNDS\n UP b x nan"), 8, "found 'nan'"),
        (mps("BOUNDS\n UP b x 1\n UP b x 2"), 9, "duplicate UP"),
        (mps("BOUNDS\n UP b y"), 8, "expected a number"),
        (mps("BOUNDS\n UP b x"), 8, "expected a number"),
        (mps("BOUNDS\n SC b x"), 8, "expected a number"),
        (mps("BOUNDS\n PI b x 4"), 8, "partial integers"),
        (mps("QMATRIX\n x x 1"), 8, "quadratic"),
        (mps("QCMATRIX c\n x x 1"), 8, "quadratic"),
        (mps() + "QUADOBJ\n x x 1\nENDATA\n", 9, "quadratic"),
        (mps("SOS\n x 1"), 8, "expected S1 or S2"),
        (mps("SOS\n S1 s\n  y 1"), 9, "found 'y'"),
        (mps("SOS\n S1 s\n  x"), 9, "a column and its weight"),
        (mps("SOS\n S1 s\n  x 1\n  x 2"), 10, "twice in one set"),
        (mps("INDICATORS\n IF c x 2"), 8, "0 or 1"),
        (mps("INDICATORS\n IF obj x 1"), 8, "an L, G or E row"),
        (mps("INDICATORS\n IF c x 1\n IF c x 0"), 9, "duplicate"),
        (mps("INDICATORS\n FF c x 1"), 8, "strict inequality"),
        (mps() + "SOS\n S1 s\n", 9, "nothing after ENDATA"),
        (mps(columns=" m 'MARKER' 'SOSORG'"), 6, "SOS"),
        (mps("INDICATORS\n IF c x 1"), 8, "indicator"),
        (mps("BOUNDZ"), 7, "expected a section"),
        (mps(head="OBJSENSE\n UP\n"), 2, "MIN or MAX"),
        (mps().removesuffix("ENDATA\n"), 6, "cut short"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals(text, line, cause):
    with pytest.raises(ReadError) as error:
        read(text)
    assert cause in error.value.cause
    assert error.value.line == line


def test_the_line_that_spoils_the_fixed_layout_is_named():
    text = (CASES / "models" / "mps_fixed_spaces.mps").read_text()
    with pytest.raises(ReadError, match=r":3: .* fixed columns, which line 8 leaves"):
        read(text.replace("    item 2", "   item 2", 1))
