"""The rules of the LP reader. Models are compared as `Model` prints them."""

import pytest

from bilp_exact import ReadError, read
from tests.formats.samples import with_warnings

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


def lp(rows="c: x + y >= 1", rest="", objective="x + y"):
    """The objective is on line 2, the rows start on line 4, and `rest` comes next."""
    return f"Minimize\n {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def lines(text, warning=None):
    model, warnings = with_warnings(read, text)
    assert [warning in each for each in warnings] == ([True] if warning else [])
    return str(model).splitlines()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("c: 1/3x + 1.5D+3 y + .5 z + 5. w >= 1/3", "c: 1/3 x + 1500 y + 1/2 z + 5 w >= 1/3"),
        ("c: 0.1 x + 1e-3 y = 9007199254740993", "c: 1/10 x + 1/1000 y = 9007199254740993"),
        *((f"c: x {relation} 1", "c: x <= 1") for relation in ("<=", "=<", "<")),
        *((f"c: x {relation} 1", "c: x >= 1") for relation in (">=", "=>", ">")),
        ("c: x + 2 y - 3 x + 4 - y <= 9", "c: -2 x + y <= 5"),
        ("c: x - x >= 1", "c: 0 >= 1"),
        ("c: >= 1", "c: 0 >= 1"),
        ("c: -2 <= x - y + 1 <= 8", "c: -3 <= x - y <= 7"),
        ("c: 8 >= x >= 2", "c: 2 <= x <= 8"),
        ("c: -inf <= x <= 2", "c: x <= 2"),
        ("c: 2 <= x + y", "c: x + y >= 2"),
        ("c: x - - y >= - 1", "c: x + y >= -1"),
        ("c: 2x(1,2)+3x[-1]-2 e1+4inflow<=5", "c: 2 x(1,2) + 3 x[-1] - 2 e1 + 4 inflow <= 5"),
        (
            "c(09:30)#0: x(-2.5)#1 - y(2020-01-01)#2 >= 1",
            "c(09:30)#0: x(-2.5)#1 - y(2020-01-01)#2 >= 1",
        ),
        ("c: 3e1x + 2 * y >= 1", "c: 30 x + 2 y >= 1"),
        ("c:\n 3\n x +\n y\n >=\n 1 \\ a comment", "c: 3 x + y >= 1"),
        ("x >= 1\n -y >= -2", "r2: -y >= -2"),
        ("x >= 1\n r1: y >= 2", "r1_: x >= 1"),
        ("c: x >= 1 d: y >= 2", "d: y >= 2"),
        ("1: x >= 1\n 2: y >= 2", "2: y >= 2"),
        ("cap-1 : x >= 1", "cap-1: x >= 1"),
        ("größe: 2 café >= 1", "größe: 2 café >= 1"),
    ],
)
def test_rows(rows, expected):
    assert expected in lines(lp(rows))


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("Bounds\n x <= -1", "0 <= x <= -1"),
        ("Bounds\n 5 <= x <= 4", "5 <= x <= 4"),
        ("Bounds\n -1e30 <= x <= 1e+31", "x free"),
        ("Bounds\n x <= 9.9e19", "0 <= x <= 99" + "0" * 18),
        ("Bounds\n -Infinity <= x <= +INF", "x free"),
        ("Bounds\n x Free", "x free"),
        ("Bounds\n x = 1/3", "x = 1/3"),
        ("Bounds\n y <= 1\n -2 <= x", "x >= -2"),
        ("Bounds\n x <= 0\nBinary\n x", "x = 0, integer"),
        ("Binary\n x\nBounds\n x >= 1", "x = 1, integer"),
        *((f"{word}\n x", "0 <= x <= 1, integer") for word in ("bin", "BINARY", "Binaries")),
        *((f"{word} y x", "x >= 0, integer") for word in ("gen", "Generals", "INTEGERS")),
        ("Generals\nBinaries\nSemi-Continuous\nSOS", "x >= 0"),
    ],
)
def test_bounds_and_types(rest, expected):
    assert expected in lines(lp(rest=rest))


@pytest.mark.parametrize(
    ("rows", "rest", "expected"),
    [
        ("c: y = 1 -> x =< 2", "Binary\n y", "c: y = 1 -> x <= 2"),
        ("y=0 ->  - x + 1 => -3", "Binary\n y", "indicator1: y = 0 -> -x >= -4"),
        ("c: y = 1 -> 1 <= x <= 2", "Binary\n y", "c: y = 1 -> 1 <= x <= 2"),
        ("", "Binary\n y\nGeneral Constraints\n g: y = 0 -> x = 1", "g: y = 0 -> x = 1"),
        ("", "SOS\n s: S2 ::  x : 2  y : -1", "s: SOS2(y, x)"),
        ("", "SOS\nS1::\n x: 1\n y: 2\nS2::\n x: 1\n y: 2", "sos2: SOS2(x, y)"),
        ("", "sos\n S1:S1:: x:1 y:2 S2: s2:: y:1 x:2", "S2: SOS2(y, x)"),
        ("c: x >= 1", "SOS\n c: S1:: x:1 y:2", "c_: SOS1(x, y)"),
        ("SOS1: 0 x - y = S2", "", "SOS1: SOS2(y, x)"),
        ("", "Bounds\n 2 <= x <= 5\nSemis\n x", "x_semi: x = 0 or x >= 2"),
        ("x_semi: x >= 1", "Semi Continuous\n x > 4", "x_semi_: x = 0 or x >= 4"),
        ("", "Bounds\n x <= 7\nSemi Integers\n x >= 2", "0 <= x <= 7, integer"),
        ("", "Bounds\n 1 <= x <= 7\nSemi Continuous\n x > 2", "2 <= x <= 7"),
    ],
)
def test_logical_constraints(rows, rest, expected):
    assert expected in lines(lp(rows, rest))


@pytest.mark.parametrize("header", ["User Cuts", "Model cuts"])
def test_user_cuts_are_dropped(header):
    assert lines(lp(rest=f"{header}\n d: x <= 1"), "user cuts") == lines(lp())


@pytest.mark.parametrize("sense", ["max", "MAXIMUM", "Maximize", "maximise", "min", "Minimum"])
@pytest.mark.parametrize("rows", ["st", "S.T.", "st.", "such  that", "SUBJECT TO", "Subject To:"])
def test_keywords(sense, rows):
    expected = [f"{sense[:3].lower()}imize x", "r1: -x >= -1", "x >= 0"]
    assert lines(f"{sense}\nx\n{rows}\n-x >= -1\nEND") == expected


@pytest.mark.parametrize(
    ("objective", "expected"),
    [("", "0"), ("obj:", "0"), ("obj: 3 + x + 4 + x", "2 x + 7"), ("x + [ ] / 2", "x")],
)
def test_objectives(objective, expected):
    assert lines(lp(objective=objective))[0] == f"minimize {expected}"


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (lp("c: x <= 1e30"), f"c: x <= {10**30}", "is read exactly"),
        (lp("c: x +\n end >= 1"), "c: x + end >= 1", "is read as a name"),
        (lp("c: x/2 >= 1"), "c: x/2 >= 1", "not as a quotient"),
        (lp("c: x >= 1\n c: y >= 2"), "r2: y >= 2", "a second row"),
        (lp(rest="Bounds\n x >= 1e30"), "1 <= x <= 0", "no value meets"),
        (lp(rest="Bounds\n -inf <= x <= -inf"), "1 <= x <= 0", "no value meets"),
        (lp(rest="Bounds\n x <= 1\n x <= 2"), "0 <= x <= 2", "replaces"),
        (lp(rest="Bounds\n x <= 5\nBinary\n x"), "0 <= x <= 1, integer", "stays 0-1"),
        (lp(rest="Generals\n x\nBinarys\n y"), "y >= 0, integer", "a new variable"),
        *(
            (lp(rest=f"{header}\n d: 2 x <= 1"), "d: 2 x <= 1", "lazy")
            for header in ("Lazy Constraints", "Lazy Constraints 3", "Delayed rows")
        ),
        (lp(rest="Lazy Constraints 2 x <= 1"), "r2: 2 x <= 1", "lazy"),
        (lp(rest="Bounds\n x <= 1e20"), f"0 <= x <= {10**20}", "take it as infinite"),
        (GUROBI + lp(objective="x + 10"), "minimize x + 10", "is read as a constant"),
        (lp("c: prod-1 >= 1"), "c: prod >= 2", "Gurobi reads one name"),
        ("\\Problem name: \n" + lp(rest="Bounds\nx <= 4\n x Free"), "x <= 4", "as CBC means it"),
        (lp(rest="Bounds\n x <= 4\n x Free"), "x free", "replaces"),
        ("\\ MPModelProtoExporter\n" + lp(rest="Bounds\n x <= 4"), "0 <= x <= 4", "OR-Tools"),
        (GUROBI.replace(" - ", "\xa0–\xa0") + lp("c: a-1 >= 1"), "c: a-1 >= 1", "as Gurobi does"),
        (GUROBI + lp(f"c: {'a' * 99}-1 >= 1"), f"c: {'a' * 99}-1 >= 1", "as Gurobi does"),
        (GUROBI + lp("c: prod-1 >= 1"), "c: prod-1 >= 1", "as Gurobi does"),
        (GUROBI + lp("c: 2 3rd - a+b >= -1"), "c: 2 3rd - a+b >= -1", "as Gurobi does"),
        (GUROBI + lp("c: 2 7 + x >= 1", "Bounds\n 7 <= 5"), "0 <= 7 <= 5", "as Gurobi does"),
        (GUROBI + lp("c: x + 7 >= 1", "Bounds\n 7 <= x <= 9"), "7 <= x <= 9", "as Gurobi does"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_disputed_form_gives_a_warning(text, expected, warning):
    assert expected in lines(text, warning)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (lp("c: x >= 1,5"), 4, "decimal comma"),
        (lp("c: x + 2,5 y >= 1"), 4, "decimal comma"),
        (lp(rest="Bounds\n x <= 1,000.5"), 6, "thousands separator"),
        (lp("c: x >= nan"), 4, "found 'nan'"),
        (lp("c: x + NaN >= 1"), 4, "found 'NaN'"),
        (lp("c: inf x >= 1"), 4, "expected"),
        (lp("c: x = inf"), 4, "is infinite"),
        (lp("c: 1/0 x >= 1"), 4, "divides by zero"),
        (lp("c: 2d1 + x >= 1"), 4, "D exponent"),
        (lp("c: x >= 2 - y\n d: x >= 1"), 4, "one number"),
        (lp("c: x >= 1 000"), 4, "one number"),
        (lp("c: x y >= 1"), 4, "expected <=, >= or ="),
        (lp("c: 1 <= x >= 0"), 4, "the same way"),
        (lp("c: 3 >= 1\n x >= 2"), 4, "may end here or go on"),
        (lp("c: 2 (x + y) >= 1"), 4, "brackets"),
        (lp("c: x−y >= 1"), 4, "\\u2212"),
        (lp("c: \N{FULLWIDTH DIGIT THREE}x >= 1"), 4, "\\uff13"),
        *((lp(f"c: {terms} >= 1"), 4, "quadratic") for terms in ("x + [ x * y ]", "x^2", "x * y")),
        (lp("c: y = 1 -> x >= 1"), 4, "needs a Boolean variable, and 'y'"),
        (lp("c: y = 2 -> x >= 1"), 4, "= 0 or = 1 before ->"),
        (lp("c: x + y = 1 -> x >= 1"), 4, "= 0 or = 1 before ->"),
        (lp("c: y >= 1 -> x >= 1"), 4, "= 0 or = 1 before ->"),
        *((lp(f"c: y = 1 {arrow} x >= 1"), 4, "strict inequality") for arrow in ("<->", "<-")),
        (lp(rest="SOS\n s: x:1 y:2"), 6, "expected S1:: or S2::"),
        (lp(rest="SOS\n s: S1:: x y"), 6, "a colon and a weight"),
        (lp(rest="SOS\n s: S1:: x:1 x:2"), 6, "twice in one set"),
        (lp(rest="SOS\n s: S2:: x:1 y:1"), 6, "the same weight"),
        (lp(rest="Semi Continuous\n x <= 2"), 6, "before the threshold"),
        (lp(rest="Partial Integers\n x > 2"), 6, "partial integers"),
        (lp(rest="General Constraints\n g: x = MAX ( y , 2 )"), 6, "general constraints"),
        *(
            (GUROBI + lp(f"c: {terms} >= 1"), 5, "quadratic")
            for terms in ("x + [ x ^2 + 2 x * y ]", "[x^2]", "x^2", "x * y")
        ),
        (GUROBI + lp("c: x >= 1,5"), 5, "decimal comma"),
        (lp("c: x >= 1;"), 4, "lp_solve"),
        ("/* a */\nmax: 3x;\n", 1, "lp_solve"),
        (lp("c: x + bin >= 1", "Generals\n x\nbin\n y"), 7, "keyword or a variable"),
        (lp(rest="Maximize\n x"), 5, "one objective"),
        (lp() + "x >= 2\n", 7, "nothing after End"),
        (lp().removesuffix("End\n"), 4, "cut short"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals(text, line, cause):
    with pytest.raises(ReadError) as error:
        read(text)
    assert cause in error.value.cause
    assert error.value.line == line
