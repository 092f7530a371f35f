"""Each rule takes what is true, and refuses a false certificate built to slip past it."""

from fractions import Fraction

import pytest

from tests.checker.samples import BOX, KNAPSACK, ROUNDED, first_word_of_line, vipr

Y_CONTINUOUS = {"integers": "1 0"}  # The maximum is 3/2.
ZERO = {"claim": "range 0 0", "solutions": ["zero 0"]}
INFEASIBLE = {"claim": "infeas", "solutions": []}
NEGATED = {"objective": "min 2 0 -1 1 -1"}  # The minimum is -1.

HALVES = {"objective": "min 2 0 -1/2 1 -1/2", **ZERO}  # The minimum is -1/2.


def split(left, below, above):
    """Close both sides of a split as absurd, given the rows 0 and 1 that contradict them."""
    return [
        f"a L {below} {left} {{ asm }} -1",
        f"b G {above} {left} {{ asm }} -1",
        "c G 1 0 { lin 2 0 1 2 -1 } -1",
        "d G 1 0 { lin 2 1 -1 3 1 } -1",
        "bad G 1 0 { uns 4 2 5 3 } -1",
    ]


def false_split(left, value, below, above, **options):
    """`left` = `value` is feasible, and lies in the gap of the split."""
    rows = [f"low G {value} {left}", f"high L {value} {left}"]
    return vipr(*split(left, below, above), rows=rows, **INFEASIBLE, **options)


# The line to blame has the label "bad", unless another first word is given.
FALSE = {
    "lin, right side too tight": (
        vipr("bad L 1 OBJ { lin 1 4 1/2 } -1", **Y_CONTINUOUS),
        "gives <= 3/2, which does not imply <= 1",
    ),
    "lin, right side short by 1e-40": (
        vipr(f"bad L 1.4{'9' * 39} OBJ {{ lin 1 4 1/2 }} -1"),
        "does not imply",
    ),
    "lin, a coefficient differs": (
        vipr("bad L 0 OBJ { lin 0 } -1", **ZERO),
        "gives 'x' the coefficient 0, not 1",
    ),
    "lin, a term is dropped": (
        vipr("bad L 0 1 0 1 { lin 2 1 1 3 1 } -1"),
        "gives 'y' the coefficient 1, not 0",
    ),
    "lin, left side scaled but not the right": (
        vipr("bad L 3/2 2 0 2 1 2 { lin 1 4 1/2 } -1"),
        "the coefficient 1, not 2",
    ),
    "lin, the other sense": (vipr("bad L 0 OBJ { lin 2 0 1 2 1 } -1", **ZERO), "does not imply"),
    "lin, signs mixed": (vipr("bad L 1 OBJ { lin 2 0 1 3 1 } -1", **Y_CONTINUOUS), "signs"),
    "lin, 0 <= 1 is no absurdity": (
        vipr("bad G 1 0 { lin 2 0 -1 1 1 } -1", **INFEASIBLE),
        "does not imply",
    ),
    "lin, a negative denominator turns the sense round": (
        vipr("bad L -3/2 2 0 -1 1 -1 { lin 1 4 1/-2 } -1"),
        "gives >= -3/2",
    ),
    "lin, an inequality gives an equation": (
        vipr("bad E 0 OBJ { lin 2 0 1 2 1 } -1", **ZERO),
        "does not imply = 0",
    ),
    "lin, an equation hides the sense of the rest": (
        vipr("bad L 0 OBJ { lin 2 5 1 2 1 } -1", rows=[*KNAPSACK, "fix E 0 1 0 1"], **ZERO),
        "gives >= 0",
    ),
    "lin, an equation and a <= make no equation": (
        vipr("bad G 1 OBJ { lin 2 5 1 3 1 } -1", rows=[*KNAPSACK, "fix E 0 1 0 1"], **ZERO),
        "gives <= 1",
    ),
    "lin, every fractional right side counts": (
        vipr("bad L 1/2 OBJ { lin 2 0 1 1 1 } -1", rows=["a L 1/2 1 0 1", "b L 1/2 1 1 1"], **ZERO),
        "gives <= 1,",
    ),
    "lin, 0 = 0 is no absurdity": (vipr("bad G 1 0 { lin 0 } -1", **INFEASIBLE), "not imply"),
    "lin, a zero multiplier gives nothing": (
        vipr("bad L 0 OBJ { lin 1 4 0 } -1", **ZERO),
        "coefficient 0",
    ),
    "lin, cites itself": (vipr("bad L 0 OBJ { lin 1 5 1 } -1", **ZERO), "no constraint with"),
    "lin, cites a later line": (
        vipr("bad L 0 OBJ { lin 1 6 1 } -1", "b L 0 OBJ { lin 1 5 1 } -1", **ZERO),
        "no constraint with index 6",
    ),
    "lin, a negative index": (vipr("bad L 3 2 0 2 1 2 { lin 1 -1 1 } -1"), "found '-1'"),
    "lin, an index twice": (vipr("bad L 3/2 OBJ { lin 2 4 1/4 4 1/4 } -1"), "is repeated"),
    "lin, incomplete": (vipr("bad L 0 OBJ { lin incomplete 4 } -1", **ZERO), "is incomplete"),
    "lin, used after its last use": (
        vipr("a L 1 OBJ { rnd 1 4 1/2 } 5", "bad L 1 OBJ { lin 1 5 1 } -1"),
        "after its stated last use",
    ),
    "rnd, a continuous variable": (
        vipr("bad L 1 OBJ { rnd 1 4 1/2 } -1", **Y_CONTINUOUS),
        "'y' is continuous",
    ),
    "rnd, a fractional coefficient": (
        vipr("bad L 0 2 0 1/2 1 1/2 { rnd 1 4 1/4 } -1"),
        "fractional coefficient 1/2",
    ),
    "rnd, too far": (vipr("bad L 0 OBJ { rnd 1 4 1/2 } -1", **ZERO), "gives <= 1"),
    "rnd, an integer side moves": (vipr("bad L 0 1 0 1 { rnd 1 1 1 } -1"), "gives <= 1"),
    "rnd, a negative side too far": (
        vipr("bad G 0 2 0 -1 1 -1 { rnd 1 4 -1/2 } -1"),
        "gives >= -1",
    ),
    "rnd, an equation": (
        vipr("bad E 1 OBJ { rnd 1 4 1/2 } -1", rows=[*BOX, "cap E 3 2 0 2 1 2"], **INFEASIBLE),
        "gives = 3/2",
    ),
    "rnd, weak": (vipr("bad L 1 OBJ { rnd weak { 0 } 1 4 1/2 } -1"), "found 'weak'"),
    "uns, a gap": (false_split("1 0 1", 1, 0, 2), "an integer and the next"),
    "uns, fractional sides": (
        vipr(
            "a L 1/2 1 0 1 { asm } -1",
            "b G 3/2 1 0 1 { asm } -1",
            "c G 1 0 { lin 2 0 2 2 -2 } -1",
            "d G 1 0 { lin 2 1 -2 3 2 } -1",
            "bad G 1 0 { uns 4 2 5 3 } -1",
            rows=["low G 1 1 0 1", "high L 1 1 0 1"],
            **INFEASIBLE,
        ),
        "an integer and the next",
    ),
    "uns, a continuous variable": (
        false_split("1 1 1", "1/2", 0, 1, **Y_CONTINUOUS),
        "'y' is continuous",
    ),
    "uns, a fractional coefficient": (false_split("1 0 1/2", "1/2", 0, 1), "fractional"),
    "uns, left sides differ": (
        vipr(
            "a L 0 1 0 1 { asm } -1", "b G 1 1 1 1 { asm } -1", "bad L 1 1 0 1 { uns 1 5 1 6 } -1"
        ),
        "left sides differ",
    ),
    "uns, one assumption twice": (
        vipr("a L 0 OBJ { asm } -1", "bad L 0 OBJ { uns 5 5 5 5 } -1", **ZERO),
        "one must be <=",
    ),
    "uns, equations": (
        vipr(
            "a E 0 1 0 1 { asm } -1", "b G 1 1 0 1 { asm } -1", "bad G 0 1 0 1 { uns 5 5 6 6 } -1"
        ),
        "one must be <=",
    ),
    "uns, the first side does not give it": (
        vipr("a L 0 OBJ { asm } -1", "b G 1 OBJ { asm } -1", "bad G 1 OBJ { uns 5 5 6 6 } -1"),
        "constraint 5 gives <= 0",
    ),
    "uns, the second side does not give it": (
        vipr("a L 0 OBJ { asm } -1", "b G 1 OBJ { asm } -1", "bad L 0 OBJ { uns 5 5 6 6 } -1"),
        "constraint 6 gives >= 1",
    ),
    "uns, cites itself": (
        vipr("a L 0 OBJ { asm } -1", "b G 1 OBJ { asm } -1", "bad L 0 OBJ { uns 5 5 7 6 } -1"),
        "does not come before",
    ),
    "uns, both sides rest on one assumption": (
        vipr(
            "a L 0 OBJ { asm } -1", "b G 1 OBJ { asm } -1", "bad L 0 OBJ { uns 5 5 5 6 } -1", **ZERO
        ),
        "rests on the assumption with index 5",
    ),
    "uns, a side rests on the other side's assumption": (
        vipr(
            "a L 0 OBJ { asm } -1", "b G 1 OBJ { asm } -1", "bad L 0 OBJ { uns 5 6 5 5 } -1", **ZERO
        ),
        "rests on the assumption with index 5",
    ),
    "uns, the split is on lines that are not the assumptions": (
        vipr(
            "a L 0 OBJ { asm } -1",
            "b L 0 OBJ { lin 1 5 1 } -1",
            "c G 1 OBJ { asm } -1",
            "bad L 0 OBJ { uns 6 6 6 7 } -1",
            **ZERO,
        ),
        "rests on the assumption with index 5",
    ),
    "asm, is the claim": (vipr("bad L 0 OBJ { asm } -1", **ZERO), "rests on"),
    "asm, is an absurdity": (vipr("bad G 1 0 { asm } -1", **INFEASIBLE), "rests on"),
    "asm, passes through lin": (
        vipr("a L 0 OBJ { asm } -1", "bad L 0 OBJ { lin 1 5 1 } -1", **ZERO),
        "rests on",
    ),
    "asm, passes through rnd": (
        vipr("a L 1/2 OBJ { asm } -1", "bad L 0 OBJ { rnd 1 5 1 } -1", **ZERO),
        "rests on",
    ),
    "sol, in a maximisation": (vipr("bad L -1 OBJ { sol } -1", **ZERO), "only in a minimisation"),
    "sol, with no solution": (
        vipr("bad L -3 OBJ { sol } -1", **NEGATED, **INFEASIBLE),
        "needs a solution",
    ),
    "sol, too low": (vipr("bad L -2 OBJ { sol } -1", **NEGATED, **ZERO), "gives <= -1"),
    "sol, the wrong sense": (vipr("bad G 0 OBJ { sol } -1", **NEGATED, **ZERO), "does not imply"),
    "sol, not the objective": (vipr("bad L -1 1 0 1 { sol } -1", **NEGATED, **ZERO), "coefficient"),
    "sol, a step of 1 with fractional costs": (vipr("bad L -1 OBJ { sol } -1", **HALVES), "<= 0"),
    "sol, a step of 1 with a continuous variable": (
        vipr("bad L -2 OBJ { sol } -1", claim="range -1 -1", **NEGATED, **Y_CONTINUOUS),
        "gives <= -1",
    ),
    **{
        f"sol, then {claim}": (
            vipr("a L -2 OBJ { sol } -1", "b G 1 0 { lin 2 5 -2 4 -1 } -1", claim=claim, **NEGATED),
            reason,
            "RTP",
        )
        for claim, reason in [
            ("infeas", "yet a feasible solution"),
            ("range 0 inf", "beats the bound 0"),
            ("range 5 5", "beats the bound 5"),
        ]
    },
    "weak, too tight": (vipr("bad L 1 OBJ { lin weak { 0 } 0 } -1", **Y_CONTINUOUS), "<= 2"),
    "weak, the bound is missing": (
        vipr("bad L 1 OBJ { lin weak { 0 } 0 } -1", rows=BOX[:3]),
        "needs an upper bound on 'y'",
    ),
    "weak, a negative coefficient turns a bound round": (
        vipr("bad L 1 OBJ { lin weak { 0 } 0 } -1", rows=[*BOX[:3], "yl L 0 1 1 -1"]),
        "needs an upper bound on 'y'",
    ),
    "weak, a bound's coefficient counts": (
        vipr("bad L 2 OBJ { lin weak { 0 } 0 } -1", rows=[*BOX[:3], "yu L 1 1 1 1/2"]),
        "gives <= 3",
    ),
    "weak, an equation": (vipr("bad E 2 OBJ { lin weak { 0 } 0 } -1"), "coefficient"),
    "weak, the combination has the other sense": (
        vipr("bad L 1 OBJ { lin weak { 0 } 1 0 1 } -1", **Y_CONTINUOUS),
        "signs",
    ),
    "weak, an assumption marked global": (
        vipr("a L 0 1 1 1 { asm } -1 global", "bad L 1 OBJ { lin weak { 0 } 0 } -1"),
        "gives <= 2",
    ),
    "weak, a local bound carries its assumption": (
        vipr(
            "a L 0 1 1 1 { asm } -1",
            "bad L 1 OBJ { lin weak { 1 U 1 5 0 } 0 } -1",
            **Y_CONTINUOUS,
        ),
        "rests on the assumption with index 5",
    ),
    "weak, a local bound misstates its value": (
        vipr("bad L 1 OBJ { lin weak { 1 U 1 3 0 } 0 } -1", **Y_CONTINUOUS),
        "constraint 3, the combination gives <= 1",
    ),
    "weak, a local bound misstates its side": (
        vipr("bad L 1 OBJ { lin weak { 1 U 1 2 0 } 0 } -1", **Y_CONTINUOUS),
        "constraint 2, the combination gives >= 0",
    ),
    "weak, a local bound misstates its variable": (
        vipr("bad L 2 OBJ { lin weak { 1 U 1 1 1 } 0 } -1", rows=BOX[:3]),
        "coefficient",
    ),
    "claim, no derivation": (vipr(**ZERO), "no derivation gives the claim", "DER"),
    "claim, infeasible with no derivation": (vipr(**INFEASIBLE), "no derivation", "DER"),
    "claim, a weaker bound": (vipr(ROUNDED, **ZERO), "no derivation", "cut"),
    "claim, the other sense": (vipr("bad G 0 OBJ { lin 2 0 1 2 1 } -1", **ZERO), "no derivation"),
    "claim, not the objective": (
        vipr("bad L 1 1 0 1 { lin 1 1 1 } -1", **Y_CONTINUOUS),
        "no derivation",
    ),
    "claim, infeasible from a bound": (vipr(ROUNDED, **INFEASIBLE), "no derivation", "cut"),
    "claim, a false step after it is proved": (
        vipr(ROUNDED, "bad L 0 OBJ { lin 1 5 1 } -1"),
        "does not imply",
    ),
    "claim, a false step with nothing to prove": (
        vipr("bad L 0 OBJ { lin 1 4 1/2 } -1", claim="range 1 inf"),
        "does not imply",
    ),
    "claim, a maximum with no solution": (
        vipr(claim="range 0 inf", solutions=[]),
        "no solution listed reaches",
        "RTP",
    ),
    "claim, a minimum with no solution": (
        vipr(claim="range -inf 0", solutions=[], **NEGATED),
        "no solution listed reaches",
        "RTP",
    ),
    "claim, a maximum not reached": (vipr(ROUNDED, claim="range 2 2"), "reaches", "RTP"),
    "claim, a minimum not reached": (vipr(claim="range -inf -2", **NEGATED), "reaches", "RTP"),
    "claim, an empty range": (vipr(ROUNDED, claim="range 1 0"), "beats the bound", "RTP"),
    "claim, the wrong infinity": (vipr(claim="range inf inf"), "found 'inf'", "RTP"),
    **{
        f"solution, {name}": (vipr(claim="range 1 inf", solutions=solutions), reason)
        for name, solutions, reason in [
            ("past a row", ["bad 2 0 1 1 1"], "violates the constraint 'cap'"),
            ("past a bound", ["bad 2 0 -1 1 1"], "violates the constraint 'xl'"),
            ("fractional", ["bad 2 0 1 1 1/2"], "gives the integer 'y' 1/2"),
            ("only the first feasible", ["good 1 0 1", "bad 2 0 1 1 1"], "violates"),
            ("a variable twice", ["bad 2 0 1 0 1"], "is repeated"),
        ]
    },
    "solution, short of a row by its denominator": (
        vipr(claim="range 0 inf", solutions=["bad 1 1 1/2"], rows=["r G 1 1 1 1"], **Y_CONTINUOUS),
        "violates",
    ),
    "solution, short of a row by the row's denominator": (
        vipr(claim="range 0 inf", solutions=["bad 1 1 1"], rows=["r G 1 1 1 1/2"]),
        "violates",
    ),
    "solution, past an equation": (
        vipr(claim="range 0 inf", solutions=["bad 0"], rows=["fix E -1 1 0 1"]),
        "violates",
    ),
    "solution, past a row with no terms": (
        vipr(claim="range 0 inf", solutions=["bad 0"], rows=["never G 1 0"]),
        "violates",
    ),
}


@pytest.mark.parametrize("case", FALSE)
def test_a_false_certificate_is_refused_at_its_line(check, case):
    text, reason, label = (*FALSE[case], "bad")[:3]
    result = check(text)
    assert not result
    assert reason in result.reason
    assert first_word_of_line(text, result.line) == label
    assert (result.kind, result.lower, result.upper) == (None, None, None)


BRANCHES = [
    "down L 0 1 0 1 { asm } 9",
    "up G 1 1 0 1 { asm } 9",
    "left L 1 OBJ { lin 2 5 1 3 1 } 9",
    "right L 1 OBJ { rnd 1 4 1/2 } 9",
]
TRUE = {
    "rnd": (vipr(ROUNDED), "the maximum is 1", 1, 1),
    "rnd, upwards": (
        vipr("a G -1 OBJ { rnd 1 4 -1/2 } -1", claim="range -1 -1", **NEGATED),
        "the minimum is -1",
        -1,
        -1,
    ),
    "rnd, once a continuous variable cancels": (
        vipr(
            "a L 1 1 0 1 { rnd 2 4 1/2 2 -1 } -1",
            "b L 3/2 OBJ { lin 1 4 0.5 } -1",
            claim="range 1 1.5",
            **Y_CONTINUOUS,
        ),
        "the maximum is between 1 and 3/2",
        1,
        Fraction(3, 2),
    ),
    "uns": (vipr(*BRANCHES, "a L 1 OBJ { uns 7 5 8 6 } -1"), "the maximum is 1", 1, 1),
    "uns, >= first": (vipr(*BRANCHES, "a L 1 OBJ { uns 8 6 7 5 } -1"), "the maximum is 1", 1, 1),
    "an assumption that is never used": (
        vipr("a L 0 OBJ { asm } -1", "b L 1 OBJ { rnd 2 4 1/2 5 0 } -1"),
        "the maximum is 1",
        1,
        1,
    ),
    "the objective spelt out, with a zero": (
        vipr("a L 1 3 1 2/2 2 0 0 1 { rnd 1 4 1/2 } 0", names="x y z"),
        "the maximum is 1",
        1,
        1,
    ),
    "sol": (
        vipr(
            "a L -2 OBJ { sol } -1",
            "b G 1 0 { lin 2 5 -2 4 -1 } -1",
            claim="range -1 -1",
            solutions=["zero 0", "best 1 0 1"],
            **NEGATED,
        ),
        "the minimum is -1",
        -1,
        -1,
    ),
    "weak, from a derived bound past its last use": (
        vipr(
            "a L 0 1 1 1 { rnd 2 5 1/2 0 0 } 6 global",
            "b L 1 OBJ { lin weak { 0 } 1 1 1 } -1",
            rows=[*KNAPSACK, "half L 1 1 1 2"],
        ),
        "the maximum is 1",
        1,
        1,
    ),
    "weak, from a local bound": (
        vipr(
            *BRANCHES[:2],
            "left L 1 OBJ { lin weak { 1 U 0 5 0 } 0 } 9",
            BRANCHES[3],
            "a L 1 OBJ { uns 7 5 8 6 } -1",
        ),
        "the maximum is 1",
        1,
        1,
    ),
    "weak, from the tightest bound on each side": (
        vipr(
            "a L 1 OBJ { lin weak { 0 } 1 4 1 } -1",
            rows=[*BOX, "cap L 1 2 0 1 1 2", "loose G -5 1 1 1"],
        ),
        "the maximum is 1",
        1,
        1,
    ),
    "weak, from a local lower bound, with the spare brace of the format's example": (
        vipr(
            *BRANCHES[:3],
            "right L 1 OBJ { lin weak { 1 L 0 6 1 } 1 4 1 } } 9",
            "a L 1 OBJ { uns 7 5 8 6 } -1",
            rows=[*BOX, "cap L 2 2 0 2 1 1"],
        ),
        "the maximum is 1",
        1,
        1,
    ),
    "weak, from equations": (
        vipr("a L 1 OBJ { lin weak { 0 } 0 } -1", rows=["x E -2 1 0 -2", "y E 0 1 1 3"]),
        "the maximum is 1",
        1,
        1,
    ),
    "only the best of the solutions counts": (
        vipr(claim="range 1 inf", solutions=["zero 0", "best 1 0 1", "again 0"]),
        "the maximum is at least 1",
        1,
        None,
    ),
    "only a bound": (
        vipr(ROUNDED, claim="range -inf 1", solutions=[]),
        "the maximum is at most 1, if any point is feasible",
        None,
        1,
    ),
    "only a point": (vipr(claim="range -inf inf"), "the problem is feasible", None, None),
    "nothing": (
        vipr(claim="range -inf inf", solutions=[]),
        "the certificate claims nothing",
        None,
        None,
    ),
    "no objective": (
        vipr("a G 0 OBJ { lin 0 } -1", objective="min 0", **ZERO),
        "the minimum is 0",
        0,
        0,
    ),
    "a noted constant": (
        "% objective constant: 10\n" + vipr(ROUNDED),
        "the maximum is 1; with the constant 10, which a comment notes and nothing checks, "
        "the maximum is 11",
        1,
        1,
    ),
}


@pytest.mark.parametrize("case", TRUE)
def test_a_true_certificate_gives_its_claim(check, case):
    text, *expected = TRUE[case]
    result = check(text)
    assert (result.valid, result.reason, result.line, result.kind) == (True, None, None, "range")
    assert [result.claim, result.lower, result.upper] == expected


@pytest.mark.parametrize("absurdity", ["G 1/9", "L -1", "E 2", "E -2"])
def test_any_absurdity_proves_infeasibility(check, absurdity):
    rows = [f"never {absurdity} 0"]
    result = check(vipr(f"a {absurdity} 0 {{ lin 1 0 1 }} -1", rows=rows, **INFEASIBLE))
    assert result.valid
    assert (result.kind, result.claim) == ("infeasible", "the problem is infeasible")


def test_a_split_proves_infeasibility(check):
    assert check(false_split("1 0 1", "1/2", 0, 1)).kind == "infeasible"
