"""The rule `sym` takes true symmetries, and no forged permutation or forgotten assumption."""

import re
from itertools import permutations, product
from random import Random

import pytest

from tests.checker.samples import BOX, KNAPSACK, first_word_of_line, knapsack, vipr

# The case x = 1 is closed by hand, and the case y = 1 as its image.
STEPS = {
    "x1": "G 1 1 0 1 { asm }",  # 5
    "y0if": "L 0 1 1 1 { rnd 2 4 1/2 5 -1 }",
    "closed": "L 1 OBJ { lin 2 6 1 1 1 }",  # 7
    "y1": "G 1 1 1 1 { asm }",
    "image": "L 1 OBJ { sym 0 7 1 5 8 }",  # 9
    "x0": "L 0 1 0 1 { asm }",
    "y0": "L 0 1 1 1 { asm }",  # 11
    "zero": "L 0 OBJ { lin 2 10 1 11 1 }",
    "onx0": "L 1 OBJ { uns 12 11 9 8 }",  # 13
    "all": "L 1 OBJ { uns 13 10 7 5 }",
}


def symmetric(*symmetries, steps=STEPS, **changes):
    text = vipr(*(f"{label} {step} -1" for label, step in steps.items()), **changes)
    section = "".join(f"s {each}\n" for each in symmetries or ["2 0 1 1 0"])
    section = f"SYM {len(symmetries) or 1}\n{section}"
    return text.replace("VER 1.1", "VER symmetry-1").replace("DER", f"{section}DER")


def with_image(step):
    return symmetric(steps=STEPS | {"image": step})


TRUE = {
    "as it stands": symmetric(),
    "the identity listed too": symmetric("2 0 1 1 0", "1 0 0", "0"),
    "rows at other scales": symmetric(rows=[*BOX[:3], "yu G -3 1 1 -3", KNAPSACK[4]]),
    "a looser copy of one bound": symmetric(
        rows=[*BOX[:3], "yu L 1 1 1 1", KNAPSACK[4], "loose L 2 1 0 1"],
        steps={},
        claim="range 1 inf",
    ),
    "an equation as two rows": symmetric(
        rows=["a E 1 1 0 1", "b L 1 1 1 1", "c G 1 1 1 1"],
        steps={},
        claim="range -inf inf",
        solutions=[],
    ),
}
FALSE = {
    "two go to one": (symmetric("2 0 1 1 1"), "s", "is not a permutation"),
    "one goes out of range": (symmetric("2 0 2 1 0"), "s", "is not a permutation"),
    "half a swap": (symmetric("1 0 1"), "s", "is not a permutation"),
    "an unused forgery": (symmetric("2 0 1 1 0", "1 0 1"), "s", "is not a permutation"),
    "a continuous variable": (symmetric(integers="1 0"), "s", "sends the integer 'x'"),
    "another cost": (symmetric(objective="max 2 0 1 1 2"), "s", "changes the objective"),
    "another bound": (
        symmetric(rows=[*BOX[:3], "yu L 2 1 1 1", KNAPSACK[4]]),
        "s",
        "sends the constraint 'xu'",
    ),
    "another coefficient": (
        symmetric(rows=[*BOX, "cap L 3 2 0 2 1 1"]),
        "s",
        "sends the constraint 'cap'",
    ),
    "half an equation": (
        symmetric(rows=["a E 1 1 0 1", "b L 1 1 1 1"]),
        "s",
        "sends the constraint 'a'",
    ),
    "no such symmetry": (with_image("L 1 OBJ { sym 1 7 1 5 8 }"), "image", "no symmetry with"),
    "an assumption left out": (with_image("L 1 OBJ { sym 0 7 0 }"), "image", "has no image"),
    "an assumption unmoved": (with_image("L 1 OBJ { sym 0 7 1 5 5 }"), "image", "does not give"),
    "a weaker image": (with_image("L 1 OBJ { sym 0 7 1 5 2 }"), "image", "does not give"),
    "an image to come": (with_image("L 1 OBJ { sym 0 7 1 5 9 }"), "image", "does not come before"),
    "a tighter line": (with_image("L 0 OBJ { sym 0 7 1 5 8 }"), "image", "does not imply"),
    "the line unmoved": (with_image("L 0 1 1 1 { sym 0 6 1 5 8 }"), "image", "the coefficient"),
    "the image's assumption kept": (
        symmetric(steps=dict(list(STEPS.items())[:5]) | {"end": "L 1 OBJ { lin 1 9 1 }"}),
        "end",
        "rests on the assumption with index 8",
    ),
    "the section in plain VIPR": (symmetric().replace("symmetry-1", "1.1"), "SYM", "expected DER"),
    "the rule in plain VIPR": (
        re.sub("SYM.*\ns .*\n", "", symmetric().replace("symmetry-1", "1.1")),
        "image",
        "found 'sym'",
    ),
}


@pytest.mark.parametrize("case", TRUE)
def test_a_true_symmetry_is_taken(check, case):
    assert check(TRUE[case])


def test_a_proof_by_symmetry_is_about_the_model(check):
    assert check(symmetric(), knapsack()).claim == "the maximum is 1"


@pytest.mark.parametrize("case", FALSE)
def test_a_forged_symmetry_is_refused_at_its_line(check, case):
    text, label, reason = FALSE[case]
    result = check(text)
    assert reason in result.reason
    assert first_word_of_line(text, result.line) == label


@pytest.mark.parametrize("seed", range(40))
def test_a_permutation_that_passes_keeps_the_points_and_their_values(check, seed):
    random, cube = Random(seed), list(product([0, 1], repeat=3))
    costs = random.choices([1, 1, 1, 2], k=3)
    first = random.choices([0, 1, 2, -1], k=3)
    rows = [
        (row, random.choice([1] * 9 + [2]))
        for row in sorted(set(permutations(first)))
        if random.random() < 0.8
    ]
    stated = [f"b {side} 1 {j} 1" for j in range(3) for side in ("G 0", "L 1")]
    stated += ["r L {} 3 0 {} 1 {} 2 {}".format(side, *row) for row, side in rows]

    def dot(row, x):
        return sum(a * b for a, b in zip(row, x, strict=True))

    values = {x: dot(costs, x) for x in cube if all(dot(row, x) <= side for row, side in rows)}
    passed = 0
    for g in product(range(3), repeat=3):
        text = symmetric(
            "3 0 {} 1 {} 2 {}".format(*g),
            steps={},
            names="x y z",
            integers="3 0 1 2",
            objective="max 3 0 {} 1 {} 2 {}".format(*costs),
            rows=stated,
            claim="range -inf inf",
            solutions=[],
        )
        if check(text):
            passed += 1
            assert {tuple(x[k] for k in g): value for x, value in values.items()} == values
    assert 1 <= passed <= 6
