"""The checker in Python passes the same certificates as the one that Coq proves sound."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from bilp_exact import solve, verify
from tests.checker import test_symmetry
from tests.checker.test_forgeries import model_of, random_data
from tests.checker.test_rules import FALSE, TRUE

ROOT = Path(__file__).parents[2]
COQ = ROOT / "proofs/coq"
SENSES = {"L": "AtMost", "E": "Equal", "G": "AtLeast"}
# Coq starts from a certificate that has been read, and keeps every line.
ONLY_READING = re.compile(
    "expected|found|repeated|count|no (variable|symmetry)|last use|incomplete|too soon|divides"
)


def in_coq(text):
    """The call of `check_vipr` on a well-formed VIPR text."""
    words = iter(re.sub("(?m)^%.*", "", text).split())

    def skip(count):
        return [next(words) for _ in range(count)][-1]

    def index():
        if not (word := next(words)).isdigit():
            raise ValueError(word)
        return int(word)

    def many(read, count):
        return [read() for _ in range(int(count))]

    def listed(items):
        return f"[{'; '.join(items)}]"

    def number(word):
        above, _, below = word.partition("/")
        return "({} # {})".format(*(Fraction(above) / Fraction(below or 1)).as_integer_ratio())

    def pairs(count):
        return many(lambda: (index(), number(next(words))), count)

    def vector():
        if (count := next(words)) == "OBJ":
            return objective
        entries = dict(pairs(count))
        return listed(entries.get(j, "0") for j in range(max(entries, default=-1) + 1))

    def images():
        return listed(many(lambda: f"({index()}, {index()})%nat", next(words)))

    def constraint():
        sense, right = SENSES[skip(2)], number(next(words))
        return f"Constraint {vector()} {sense} {right}"

    def step():
        stated, rule = constraint(), skip(2)
        arguments = many(lambda: str(index()), 4 if rule == "uns" else 0)
        if rule in ("lin", "rnd"):
            arguments = [listed(f"({i}%nat, {m})" for i, m in pairs(next(words)))]
        if rule == "sym":
            arguments = [symmetries[index()], str(index()), images()]
        if skip(1) != "}" or not skip(1):
            raise ValueError(text)
        return f"({stated}, {' '.join([rule.title(), *arguments])})"

    many(lambda: next(words), skip(4))
    integers = listed(many(lambda: f"{index()}%nat", skip(2)))
    minimises, objective = str(skip(2) == "min").lower(), vector()
    count, _ = skip(2), next(words)
    problem = f"Problem {integers} {minimises} {objective} {listed(many(constraint, count))}"
    claim = "Infeasible"
    if skip(2) == "range":
        ends = many(lambda: next(words), 2)
        claim = "Range " + " ".join("None" if "inf" in e else f"(Some {number(e)})" for e in ends)
    solutions = listed(many(lambda: skip(1) and vector(), skip(2)))
    symmetries = many(lambda: skip(1) and images(), skip(2)) if "VER symmetry" in text else []
    call = f"check_vipr ({problem}) ({claim}) {solutions} {listed(many(step, skip(2)))}"
    return f"andb (forallb (is_symmetry ({problem})) {listed(symmetries)}) ({call})"


def with_one_change(text, rng):
    """Another number, index, sense or rule in one place."""
    place = rng.choice(list(re.finditer(r"(?<= )(-?[0-9/]+|[LEG]|lin|rnd|min|max)(?=\s)", text)))
    for kind in SENSES, ("lin", "rnd"), ("min", "max"):
        if place[0] in kind:
            other = rng.choice(sorted(set(kind) - {place[0]}))
            break
    else:
        old = Fraction(place[0])
        other = rng.choice([old + 1, old - 1, -old, old / 2, old + Fraction(1, 3)])
    return f"{text[: place.start()]}{other}{text[place.end() :]}"


def certificates(path):
    rng = random.Random(1)
    texts = [case[0] for case in (*TRUE.values(), *FALSE.values()) if "weak" not in case[0]]
    texts += [*test_symmetry.TRUE.values(), *[case[0] for case in test_symmetry.FALSE.values()]]
    texts += [(ROOT / "tests/checker/accept/symmetry_v1.vipr").read_text()] * 5
    for method in ["b", "branch"] * 15:
        solve(model_of(**random_data(rng)), method=method, certificate=path)
        texts.append(path.read_text())
    for text in texts:
        yield text
        for _ in range(12):
            yield with_one_change(text, rng)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("coqc"), reason="needs coqc")
def test_python_and_coq_pass_the_same_certificates(tmp_path):
    path, verdicts = tmp_path / "proof.vipr", {}
    for text in certificates(path):
        path.write_text(text)
        if (result := verify(path)) or not ONLY_READING.search(result.reason):
            try:
                verdicts[in_coq(text)] = result.valid
            except (LookupError, ValueError, StopIteration):
                assert not result  # A count was changed, and a rule failed before that showed.
    assert min(list(verdicts.values()).count(verdict) for verdict in (True, False)) > 100

    calls = "".join(f"Eval vm_compute in {call}.\n" for call in verdicts)
    (tmp_path / "Twins.v").write_text(f"From BilpExact Require Import Certificate.\n{calls}")
    for name in "Numbers.v", "Linear.v", "Rules.v", "Symmetry.v", "Certificate.v", "Twins.v":
        if name != "Twins.v":
            shutil.copy(COQ / name, tmp_path)
        command = ["coqc", "-Q", ".", "BilpExact", name]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
    answers = [answer == "true" for answer in re.findall("= (true|false)", run.stdout)]
    assert dict(zip(verdicts, answers, strict=True)) == verdicts
