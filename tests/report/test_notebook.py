"""Models and results as tables."""

from bilp_exact import Model, read, solve
from tests.report.pages import MARKUP, lines, parse, text, with_markup


def test_a_model_is_its_objective_its_rows_and_its_variables():
    model = Model("plan")
    pick, count = model.binary("pick"), model.integer("count", -2)
    level = model.continuous("level", None, "5/2")
    model.add(4 * pick - level / 3, "cap", lower=-1, upper=17)
    model.add(count == 3, "fixed")
    model.maximize(-pick + 0.1 * count - 7)
    shown = parse(model._repr_html_())
    assert [text(p) for p in shown.iter("p")] == ["plan", "maximize −pick + 1/10 count − 7"]
    assert lines(shown) == [
        ["cap", "−1 ≤ 4 pick − 1/3 level ≤ 17"],
        ["fixed", "count = 3"],
        ["pick", "Boolean", "[0, 1]"],
        ["count", "integer", "[−2, ∞)"],
        ["level", "continuous", "(−∞, 5/2]"],
    ]


def test_a_result_is_its_status_and_its_point():
    result = solve(read("Maximize x \n Subject To \n 3 x <= 1 \n End"))
    third = "1/3 (≈0.333333333333)"
    assert lines(parse(result._repr_html_())) == [["optimal", third, "b"], ["x", third]]
    result = solve(read("Maximize x \n Subject To \n 3 x <= -1 \n End"))
    assert lines(parse(result._repr_html_())) == [["infeasible", "b"]]


def test_a_large_model_is_cut_short_and_says_so():
    model = Model()
    model.maximize(sum(model.continuous(f"x{j}", 0, j % 2) for j in range(200)))
    shown = parse(model._repr_html_())
    assert "x3 + (188 more) + x192" in text(shown)
    assert lines(shown)[-1] == ["and 150 more"]
    shown = parse(solve(model)._repr_html_())
    assert lines(shown)[-1] == ["and 50 more"]
    assert "100 variables at 0" in text(shown)


def test_names_stay_text():
    model = with_markup()
    model.binary("a\0\n\u202e\ud800")
    for thing in model, solve(model):
        shown = parse(thing._repr_html_())
        assert {text(name) for name in shown.iter("var")} == {*MARKUP, r"a\x00\n\u202e\ud800"}
        assert not {element.tag for element in shown.iter()} & {"img", "script", "i", "u"}
