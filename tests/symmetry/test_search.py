"""A search with symmetry agrees with enumeration, and its proof passes the checker."""

import os
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from bilp_exact import ModelError, solve, verify
from bilp_exact.methods.branch import Settings, symmetry
from bilp_exact.methods.branch.symmetry.orbital import OrbitalTree
from tests.certificates.checking import certified, cut_short
from tests.solving.samples import configure
from tests.symmetry.samples import covering, planted, ramsey

pytest.importorskip("igraph")

# With no cuts and no heuristics, a tiny model still needs a tree, and its incumbents come late.
BARE = {
    "cut_rounds": 0,
    "probing": False,
    "learning_work": 0,
    "diving": False,
    "rins": False,
    "guide_search": False,
    "lattice_branching": False,
}
SETTINGS = [
    BARE,
    BARE | {"propagation": False, "reliability_branching": False},
    BARE | {"bytes_for_lps": 0, "first_nodes": 3},
    {"learning_work": 0, "first_nodes": 2, "nodes_between_cuts": 0, "cut_rounds": 1},
]


@pytest.fixture
def fixings(monkeypatch):
    """Counts the variables that orbital fixing has fixed."""
    counts, fix = Counter(), OrbitalTree._fix_orbits

    def counting(self, node):
        fixed = fix(self, node)
        counts["fixed"] += len(fixed)
        return fixed

    monkeypatch.setattr(OrbitalTree, "_fix_orbits", counting)
    return counts


def assert_agrees_with_enumeration(seed, path, guide="none"):
    random = Random(seed)
    model = planted(random)
    expected = solve(model, method="enumerate")
    with pytest.MonkeyPatch.context() as patch:
        configure(patch, **SETTINGS[seed % len(SETTINGS)])
        plain = solve(model, symmetry="on", guide=guide)
        proved = certified(model, path, symmetry="on", guide=guide)
    assert (plain.status, plain.objective) == (expected.status, expected.objective), seed
    assert (proved.values, proved.stats["nodes"]) == (plain.values, plain.stats["nodes"]), seed
    return "{ sym " in path.read_text()


@pytest.mark.parametrize("guide", ["none", "highs"])
def test_many_seeded_models_agree_with_enumeration(tmp_path, guide):
    count = int(os.environ.get("BILP_MODELS", 60)) // (1 if guide == "none" else 4)
    uses = [assert_agrees_with_enumeration(seed, tmp_path / "p", guide) for seed in range(count)]
    assert sum(uses) >= count / 10


def test_a_lying_finder_changes_no_answer(tmp_path, monkeypatch, fixings):
    from bilp_exact.methods.branch.symmetry.finder import Finder

    honest, random = Finder.generators, Random(0)

    def lie(self, marks):
        j, k, _ = variables = random.sample(self._variables, 3)
        shuffled = dict(zip(variables, [*variables[1:], j], strict=True))
        return [
            {j: k, k: j},
            shuffled,
            {j: k},
            {j: k, k: k},
            {j: 10**6, 10**6: j},
            *honest(self, {}),
        ]

    monkeypatch.setattr(Finder, "generators", lie)
    for seed in range(24):
        model = planted(Random(seed))
        with monkeypatch.context() as patch:
            configure(patch, **BARE)
            result = certified(model, tmp_path / "proof", symmetry="on", guide="none")
        assert result.objective == solve(model, method="enumerate").objective
    assert fixings["fixed"]


def test_a_finder_that_fails_changes_no_answer(monkeypatch):
    monkeypatch.delattr("igraph.GraphBase")
    configure(monkeypatch, **BARE)
    assert solve(ramsey(6, 3, 3), symmetry="on", guide="none").status == "infeasible"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("BILP_MODELS", 240)) // 20))
def test_known_values_are_proved_with_any_mix_of_techniques(monkeypatch, seed):
    """These trees are deep enough for conflicts, cuts and reduced costs to meet the fixings."""
    random = Random(seed)
    make, sizes, value = random.choice(
        [
            (covering, (7, 4, 3), 12),
            (covering, (7, 5, 4), 9),
            (covering, (8, 5, 3), 8),
            (covering, (8, 6, 4), 7),
            (covering, (9, 4, 2), 8),
            (ramsey, (9, 3, 4), None),
            (ramsey, (8, 3, 4), 0),
        ]
    )
    switches = [name for name, default in Settings._field_defaults.items() if default is True]
    changes = {name: random.random() < 0.75 for name in switches}
    for name, choices in {
        "first_nodes": [5, 30, 100],
        "cut_rounds": [0, 2],
        "learning_work": [0, 0, 1000],
        "bytes_for_lps": [0, 10**8],
    }.items():
        changes[name] = random.choice(choices)
    configure(monkeypatch, **changes)
    result = solve(make(*sizes), symmetry="on", verify=True, guide=random.choice(["none", "auto"]))
    assert (result.objective, result.stats["verified"]) == (value, True)


@pytest.mark.parametrize("looks", [150, 400])
def test_a_stopped_search_proves_its_bound(tmp_path, monkeypatch, looks):
    configure(monkeypatch, **BARE)
    result = cut_short(covering(7, 4, 3), tmp_path / "proof", looks, symmetry="on", guide="none")
    assert result.bound is None or result.bound <= 12
    assert result.objective is None or result.objective >= 12


def test_a_stopped_run_says_that_its_file_could_use_symmetry(tmp_path, monkeypatch):
    configure(monkeypatch, **BARE, node_limit=2)
    options = {"method": "branch", "guide": "none"}
    assert "hint" not in solve(covering(7, 4, 3), verify=True, **options).stats
    assert "'on'" in solve(covering(7, 4, 3), certificate=tmp_path / "p", **options).stats["hint"]


def test_an_epsilon_optimum_has_a_true_bound(tmp_path, monkeypatch, fixings):
    configure(monkeypatch, **BARE)
    result = certified(covering(7, 4, 3), tmp_path / "proof", symmetry="on", epsilon=Fraction(2))
    assert result.objective - 2 <= result.bound <= 12 <= result.objective
    assert fixings["fixed"]


def test_symmetry_starts_when_the_tree_stalls_but_not_for_a_file(tmp_path, monkeypatch, fixings):
    monkeypatch.setattr(symmetry, "_STALL", 1500)
    configure(monkeypatch, **BARE, first_nodes=3, plain_nodes=0)
    model, path = ramsey(6, 3, 3), tmp_path / "proof"
    options = {"method": "branch", "guide": "none"}
    without = solve(model, symmetry="off", **options)
    assert certified(model, path, verify=True, **options).stats["nodes"] == without.stats["nodes"]
    assert path.read_text().startswith("VER 1.1\n")
    assert not fixings
    plain, verified = solve(model, **options), solve(model, verify=True, **options)
    assert verified.stats["verified"]
    assert plain.stats["nodes"] == verified.stats["nodes"] < without.stats["nodes"]
    solve(model, symmetry="on", certificate=path)
    assert path.read_text().startswith("VER symmetry-1\n")
    assert verify(path, model).kind == "infeasible"


@pytest.fixture
def no_igraph(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    monkeypatch.delitem(sys.modules, f"{symmetry.__name__}.finder", raising=False)


def test_without_the_extra_on_is_refused_and_auto_goes_on(no_igraph, monkeypatch):
    with pytest.raises(ModelError, match=r"needs igraph: pip install 'bilp-exact\[symmetry\]'"):
        solve(ramsey(6, 3, 3), symmetry="on")
    monkeypatch.setattr(symmetry, "_STALL", 0)
    configure(monkeypatch, **BARE, plain_nodes=0)
    assert solve(ramsey(6, 3, 3), method="branch").status == "infeasible"


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_a_stopped_run_names_the_extra_if_that_may_help(no_igraph, monkeypatch, is_symmetric):
    monkeypatch.setattr(symmetry, "_STALL", 0)
    configure(monkeypatch, **BARE, node_limit=2)
    model = covering(7, 4, 3)
    if not is_symmetric:
        model.minimize(sum((100 + x.index) * x for x in model.variables))
    result = solve(model, method="branch", guide="none")
    assert result.status == "limit"
    assert ("bilp-exact[symmetry]" in result.stats.get("hint", "")) == is_symmetric
