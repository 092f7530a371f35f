"""The rules of the OPB reader."""

import pytest

from bilp_exact import ReadError, ReadWarning, read


@pytest.mark.parametrize(
    ("text", "objective", "row"),
    [
        ("+1 x1 +2 x2 >= 1;", "minimize 0", "x1 + 2 x2 >= 1"),
        ("min: ;\n1 x1 <= 0 ;", "minimize 0", "x1 <= 0"),
        ("min: 1 x1 +3 ~x2;\n+1 x1 -2 ~x2 = 0;", "minimize x1 - 3 x2 + 3", "x1 + 2 x2 = 2"),
        ("max: +2 x1;\n+1 x1 +1 ~x1 +1 x1 >= 2;", "maximize 2 x1", "x1 >= 1"),
        ("* a\n  * b\n+1x1\n+0.5 x2>=1/3; * c", "minimize 0", "x1 + 1/2 x2 >= 1/3"),
        ("* a\n+1 * x1 +2 größe >= 1;", "minimize 0", "x1 + 2 größe >= 1"),
    ],
)
def test_forms(text, objective, row):
    model = read(text)
    assert str(model).splitlines()[:2] == [objective, f"r1: {row}"]
    assert {(x.lower, x.upper, x.is_integer) for x in model.variables} == {(0, 1, True)}


def test_each_product_is_one_new_variable_after_the_others():
    model = read("min: +2 x1 ~x2 -1 x1 x1;\n+1 ~x2 x1 +3 x3 +1 x1 * x3 >= 1;")
    assert [x.name for x in model.variables] == ["x1", "x2", "x3", "x1*~x2", "x1*x3"]
    assert (model.objective.terms, model.rows[0].terms) == ({0: -1, 3: 2}, {2: 3, 3: 1, 4: 1})
    assert [each.literals for each in model.logical_constraints] == [
        ((0, 1), (1, 0)),
        ((0, 1), (2, 1)),
    ]


def test_more_rows_than_the_header_counts_are_read():
    with pytest.warns(ReadWarning, match="all 2 are read"):
        assert len(read("* #variable= 1 #constraint= 1\n+1 x1 >= 0;\n+1 x1 >= 1;\n").rows) == 2


@pytest.mark.parametrize(
    ("second_line", "cause"),
    [
        ("x1 ==> +1 x2 >= 1;", "a coefficient"),
        ("+1 x1 >= 1", "cut short"),
        ("min: +1 x1;", "cut short"),
        ("+1,5 x1 >= 1;", "decimal comma"),
        ("+1 x1 >= nan;", "found 'nan'"),
        ("x1 >= 1;", "a coefficient"),
        ("+1 x1 > 0;", "found '>'"),
        ("[2] +1 x1 >= 1;", "soft constraints"),
        ("min: +1 x1; min: +1 x2;", "found 'min:'"),
    ],
)
def test_refusals(second_line, cause):
    with pytest.raises(ReadError, match=f"^<string>:2: .*{cause}"):
        read(f"* #variable= 2 #constraint= 1\n{second_line}\n", format="opb")
