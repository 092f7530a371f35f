"""With a model, a proof of the same problem is taken and a proof of another is not."""

from fractions import Fraction
from pathlib import Path

import pytest

from bilp_exact import Model, ModelError, read, verify
from bilp_exact.certificate import checker
from tests.checker.samples import BOX, KNAPSACK, ROUNDED, first_word_of_line, knapsack, vipr


def stating(**changes):
    """A valid certificate that only states a problem."""
    return vipr(claim="range -inf inf", solutions=[], **changes)


SAME = {
    "as it stands": {},
    "rows reordered": {"rows": KNAPSACK[::-1]},
    "a row scaled": {"rows": [*BOX, "cap L 1/2 2 1 1/3 0 1/3"]},
    "a row negated": {"rows": [*BOX, "cap G -3 2 0 -2 1 -2"]},
    "a row twice": {"rows": [*KNAPSACK, "again L 6 2 0 4 1 4"]},
    "a looser copy of a row": {"rows": ["loose L 2 2 0 1 1 1", *KNAPSACK]},
    "a row that always holds": {"rows": [*KNAPSACK, "always L 1 0", "zero E 0 0"]},
    "variables reordered": {"names": "y x"},
    "SCIP's names": {"names": "t_x t_y"},
    "the objective negated": {"objective": "min 2 0 -1 1 -1"},
    "the objective scaled": {"objective": "max 2 0 1/2 1 1/2"},
    "the objective scaled and negated": {"objective": "min 2 0 -3 1 -3"},
}
OTHER = {
    "a variable more": ({"names": "x y z"}, "VAR", "has 2 variables, not 3"),
    "a variable renamed": ({"names": "x z"}, "VAR", "'z' is not in the model"),
    "a name twice": ({"names": "x x"}, "VAR", "'x' is listed twice"),
    "a name twice, once encoded": ({"names": "x %78"}, "VAR", "'x' is listed twice"),
    "not integer": ({"integers": "1 0"}, "INT", "'y' is integer only in the model"),
    "the sense": ({"objective": "min 2 0 1 1 1"}, "OBJ", "sense is max, not min"),
    "a cost": ({"objective": "max 2 0 1 1 2"}, "OBJ", "cost of 'y' is 1 in the model, not 2"),
    "a cost left out": ({"objective": "max 1 0 1"}, "OBJ", "cost of 'y'"),
    "the sense, scaled": ({"objective": "min 2 0 2 1 2"}, "OBJ", "sense is max, not min"),
    "the sense, by negating": ({"objective": "max 2 0 -2 1 -2"}, "OBJ", "sense is max, not min"),
    "the objective times 0": ({"objective": "max 0"}, "OBJ", "cost of 'x'"),
    "a cost, scaled": ({"objective": "min 2 0 -2 1 -4"}, "OBJ", "'y' is 1 in the model, not 2"),
    "a row more": ({"rows": [*KNAPSACK, "more L 0 2 0 1 1 -1"]}, "more", "not in the model"),
    "an absurdity more": ({"rows": [*KNAPSACK, "more E -1 0"]}, "more", "not in the model"),
    "a tighter copy of a row": ({"rows": [*KNAPSACK, "more L 0 OBJ"]}, "more", "model's row 'cap'"),
    "a row less": ({"rows": BOX}, "CON", "upper side of the model's row 'cap' is missing"),
    "a bound less": ({"rows": KNAPSACK[1:]}, "CON", "lower bound of the model's 'x' is missing"),
    "a side looser": ({"rows": [*BOX, "cap L 4 2 0 2 1 2"]}, "cap", "model's row 'cap'"),
    "a side tighter": ({"rows": [*BOX, "cap L 2.999 2 0 2 1 2"]}, "cap", "model's row 'cap'"),
    "a coefficient": ({"rows": [*BOX, "cap L 3 2 0 2 1 3"]}, "cap", "not in the model"),
    "the left side scaled alone": ({"rows": [*BOX, "cap L 3 2 0 2/3 1 2/3"]}, "cap", "row 'cap'"),
    "a row turned round": ({"rows": [*BOX, "cap G 3 2 0 2 1 2"]}, "cap", "not in the model"),
    "a row made an equation": ({"rows": [*BOX, "cap E 3 2 0 2 1 2"]}, "cap", "not in the model"),
    "negated but not turned": ({"rows": [*BOX, "cap L -3 2 0 -2 1 -2"]}, "cap", "not in the model"),
}


@pytest.mark.parametrize("case", SAME)
def test_the_same_problem_is_taken(check, case):
    assert check(stating(**SAME[case]), knapsack())


@pytest.mark.parametrize("case", OTHER)
def test_another_problem_is_refused(check, case):
    changes, first_word, reason = OTHER[case]
    text = stating(**changes)
    assert check(text)
    result = check(text, knapsack())
    assert not result
    assert "about another problem" in result.reason
    assert reason in result.reason
    assert first_word_of_line(text, result.line) == first_word


def test_variables_are_matched_by_name_and_not_by_place(check):
    model = Model()
    x, y = model.integer("x", None), model.continuous("y", None)
    model.add(x + 2 * y == 3)
    model.minimize(x)
    swapped = {"integers": "1 1", "objective": "min 1 1 1", "rows": ["r E 3 2 0 2 1 1"]}
    assert check(stating(names="y x", **swapped), model)
    assert not check(stating(names="x y", **swapped), model)
    assert "continuous only in the model" in check(stating(), model).reason


def test_coefficients_that_are_equal_as_floats_are_told_apart(check):
    model, large = knapsack(), 10**30
    x, y = model.variables
    model.add(large * x + y <= 1)
    assert check(stating(rows=[*KNAPSACK, f"r L 1 2 0 {large} 1 1"]), model)
    assert not check(stating(rows=[*KNAPSACK, f"r L 1 2 0 {large + 1} 1 1"]), model)


def test_a_row_with_no_terms_counts_only_if_it_is_false(check):
    model = knapsack()
    model.add(0, lower=-1, upper=0)
    assert check(stating(), model)
    model.add(0, upper=-5)
    assert not check(stating(), model)
    assert check(stating(rows=[*KNAPSACK, "never G 1 0", "nor L -2 0"]), model)


def test_names_are_decoded(check):
    model = knapsack(names=(" a{b}%", "é\ud800"))
    assert check(vipr(ROUNDED, names="%20a%7Bb%7D%25 %C3%A9%ED%A0%80"), model)
    assert check(vipr(ROUNDED, names="%ff 5%"), knapsack(names=("%ff", "5%")))


@pytest.mark.parametrize("note", ["", "% objective constant: 21/2\n"])
def test_the_claim_includes_the_models_constant(check, note):
    result = check(note + vipr(ROUNDED), knapsack(constant="10.5"))
    assert result.claim == "the maximum is 23/2"
    assert result.lower == result.upper == Fraction(23, 2)


def test_a_noted_constant_must_be_the_models(check):
    result = check("% objective constant: 10\n" + vipr(ROUNDED), knapsack(constant=7))
    assert (result.valid, result.line) == (False, 1)
    assert "constant is 7 in the model" in result.reason


def test_a_negated_objective_gives_the_claim_in_the_models_terms(check):
    text = vipr(
        "a G -3/2 OBJ { lin 1 4 -1/2 } -1", objective="min 2 0 -1 1 -1", claim="range -3/2 -1"
    )
    result = check(text, knapsack(constant=10))
    assert result.claim == "the maximum is between 11 and 23/2"
    assert (result.lower, result.upper) == (11, Fraction(23, 2))


def test_a_scaled_objective_gives_the_claim_in_the_models_units(check):
    text = vipr("a G -6 OBJ { lin 1 4 -2 } -1", objective="min 2 0 -4 1 -4", claim="range -6 -4")
    assert check(text, knapsack(constant=10)).claim == "the maximum is between 11 and 23/2"
    assert check("% objective constant: -40\n" + text, knapsack(constant=10))
    assert not check("% objective constant: 10\n" + text, knapsack(constant=10))


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_zero_objective_fits_either_sense_and_no_other_objective(check, sense):
    model = knapsack()
    model.maximize(7)
    text = vipr("a E 0 OBJ { lin 0 } -1", objective=f"{sense} 0", claim="range 0 0")
    assert check(text, model).claim == "the maximum is 7"
    assert "cost of 'x' is 0" in check(stating(objective=f"{sense} 1 0 1"), model).reason


@pytest.mark.parametrize(
    ("name", "claim"),
    [("scaled_costs", "the minimum is 17/2"), ("zero_objective", "the problem is infeasible")],
)
def test_exact_scips_certificates_are_taken(name, claim):
    stem = Path(__file__).parents[1] / f"cases/open/scip_{name}"
    assert verify(stem.with_suffix(".vipr"), read(stem.with_suffix(".lp"))).claim == claim


def test_a_path_is_not_a_model(check):
    with pytest.raises(ModelError, match="expected a Model"):
        check(vipr(ROUNDED), "knapsack.lp")


def test_logical_constraints_are_never_overlooked(tmp_path):
    model, path = knapsack(), tmp_path / "proof.vipr"
    x, y = model.variables
    model.add_indicator(x, y >= 1)
    path.write_text(vipr(ROUNDED))
    assert "must be lowered" in checker.check(str(path), model).reason
