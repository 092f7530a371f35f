"""Small certificates, built from parts so that each test shows only what it changes."""

from bilp_exact import Model

# Rows 0 to 3 are the bounds. Row 4 is 2x + 2y <= 3, so the first derivation has index 5.
BOX = ["xl G 0 1 0 1", "xu L 1 1 0 1", "yl G 0 1 1 1", "yu L 1 1 1 1"]
KNAPSACK = [*BOX, "cap L 3 2 0 2 1 2"]
ROUNDED = "cut L 1 OBJ { rnd 1 4 1/2 } -1"


def vipr(
    *derivations,
    claim="range 1 1",
    solutions=("best 1 0 1",),
    rows=KNAPSACK,
    objective="max 2 0 1 1 1",
    integers="2 0 1",
    names="x y",
):
    """By default, maximise x + y over two Booleans with 2x + 2y <= 3. The maximum is 1."""
    lines = [
        "VER 1.1",
        f"VAR {len(names.split())} {names}",
        f"INT {integers}",
        f"OBJ {objective}",
        f"CON {len(rows)} 0",
        *rows,
        f"RTP {claim}",
        f"SOL {len(solutions)}",
        *solutions,
        f"DER {len(derivations)}",
        *derivations,
    ]
    return "\n".join(lines) + "\n"


def knapsack(names=("x", "y"), constant=0):
    """The model of `vipr`'s default problem."""
    model = Model()
    x, y = map(model.binary, names)
    model.add(2 * x + 2 * y <= 3, name="cap")
    model.maximize(x + y + constant)
    return model


def first_word_of_line(text, number):
    return text.splitlines()[number - 1].split()[0]
