"""What the record of a solver says, and what follows from it: excuses, switches, files, logs."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

from bilp_exact import read, write
from bilp_exact.adapters import BUILT_IN, adapter_class
from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.answer import Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import OptionError, option_texts, parse_options, parse_variations
from bilp_exact.testing import Tolerances, judge
from tests.adapters.solvers import ask, each, editable, load, needs

CASES = Path(__file__).parents[1] / "cases" / "open"
MODEL = read(
    "min 2 far - 3 near\nst\ncap: 2 near + 3 far <= 7\nb: near - far <= 1.5\ngen near\nend"
)


@pytest.mark.parametrize(
    ("solver", "row", "excuse"),
    [
        ("glpk", "9e-13 x <= 1", "GLPK's reader takes a number below 1e-12 as zero"),
        ("glpk", "x <= 9e-13", "GLPK's reader takes a number below 1e-12 as zero"),
        ("glpk", "1e-12 x <= 1e19", None),
        ("cbc", "9e-13 x <= 1", "CBC takes a coefficient below 1e-12 as zero"),
        ("cbc", "x <= 1e15", "CBC takes a number of 1e15 or more as infinite"),
        ("cbc", "1e-12 x <= 9e14", None),
        ("cplex", "9e-11 x <= 1", "CPLEX takes a coefficient below 1e-10 as zero"),
        ("cplex", "1e-10 x <= 1e19", None),
        ("lp_solve", "1e-12 x <= 1", "lp_solve takes a number of 1e-12 or less as zero"),
        ("xpress", "1e-9 x <= 1", "Xpress takes a coefficient of 1e-9 or less as zero"),
    ],
)
@pytest.mark.parametrize("fractions", [False, True])
def test_where_a_threshold_lies(solver, row, excuse, fractions):
    model = FlatModel.of(editable(f"max x\nst\n{row}\nend"), fractions=fractions)
    assert adapter_class(solver).profile.thresholds.passed_by(model) == excuse


@each("glpk", "cbc", "cplex", "lp_solve", quick=())
def test_the_solver_keeps_a_number_within_its_threshold_and_drops_one_past_it(solver):
    zero = load(solver).profile.thresholds.zero
    kept, dropped = (
        read(f"max x\nst\n{a} x <= {a * 1e4}\nbounds\nx <= 1e6\nend")
        for a in (zero * 2, zero / 200)
    )
    assert ask(load(solver), kept).objective == pytest.approx(1e4)
    assert ask(load(solver), dropped).objective != pytest.approx(1e4)


@each("cplex", "gurobi", "xpress")
def test_a_solver_is_judged_by_its_own_optimality_tolerance(solver):
    model, adapter = read(CASES / "cplex_optimality_tolerance.lp"), load(solver)
    tolerances = adapter.profile.tolerances(Tolerances())
    assert judge(model, ask(adapter, model), tolerances=tolerances).passed


def test_a_tolerance_that_the_user_chose_stays():
    own = adapter_class("cplex").profile.tolerances
    assert own(Tolerances(gap=0)) == Tolerances(gap=0, optimality="1e-6")
    assert own(Tolerances(optimality="1e-9")).optimality == Fraction("1e-9")
    assert adapter_class("highs").profile.tolerances(Tolerances()) == Tolerances()


@each("cplex")
def test_cplex_may_decline_a_large_integer(solver):
    with pytest.raises(Unfit, match=r"no integer variable past 2\.1e9"):
        ask(load(solver), read(CASES / "cplex_integer_limit.lp"))


@each()
def test_each_setting_and_switch_is_an_option_that_keeps_the_answer(solver):
    adapter, model = load(solver), read("max 3 x + 2 y\nst\n2 x + 2 y <= 3\nbin x y\nend")
    switches = adapter.profile.switches_under({})
    assert len(set(map(str, switches))) == len(switches) > 5
    for switch in switches:
        options = {**adapter.profile.settings, **parse_options([str(switch)])}
        assert ask(adapter, model, **options).objective == pytest.approx(3), switch


def test_the_parts_have_their_solvers_names():
    highs, scip = ({str(s): s for s in load(name).profile.switches} for name in BUILT_IN[:2])
    assert highs["presolve_rule_off=512"].part == "presolve rule Doubleton equation"
    assert not scip["constraints/linear/dualpresolving=false"].is_coarse
    assert scip["constraints/linear/maxprerounds=0"].is_coarse
    assert scip["separating/zerohalf/freq=-1"].part == "separator zerohalf"
    assert scip["propagating/dualfix/maxprerounds=0"].part == "propagator dualfix, in presolve"


def test_a_switch_keeps_the_other_bits_of_a_mask_and_is_left_out_once_set():
    switches = load("highs").profile.switches_under({"presolve_rule_off": 64, "presolve": "off"})
    texts = set(map(str, switches))
    assert "presolve_rule_off=576" in texts
    assert not {"presolve_rule_off=512", "presolve_rule_off=64", "presolve=off"} & texts
    assert [s.is_coarse for s in switches] == sorted(s.is_coarse for s in switches)
    xpress = adapter_class("xpress").profile.switches_under({"PRESOLVEOPS": 510})
    assert [s.value for s in xpress if s.bit in (1, 2, 512)] == [508, 1022]


def test_a_users_own_variations_serve_as_switches():
    profile = Profile("mine").varied(parse_variations(["cuts=0,3", "scale=false"]))
    assert profile.variations == {"cuts": [0, 3], "scale": [False]}
    assert list(map(str, profile.switches_under({"cuts": 3}))) == ["cuts=0", "scale=false"]


@pytest.mark.parametrize("text", ["cuts", "cuts=", "=1,2", "cuts=1,,2"])
def test_a_bad_variation_is_bad_input(text):
    with pytest.raises(OptionError, match="is written NAME=A,B"):
        parse_variations([text])


@each(quick=["highs"])
def test_a_solver_reads_a_file_by_itself_and_prints_its_log(solver, tmp_path):
    needs(solver)
    solver = Solver(solver)
    for kind in "lp", "mps", "json":
        write(MODEL, path := tmp_path / f"model.{kind}")
        claim = solver.solve_file(path, 60)
        if kind in solver.profile().formats:
            assert claim.values == {"far": Fraction(1, 2), "near": 2}
            assert judge(read(path), claim).verdict == "exact"
        else:
            assert claim.verdict == "undecided"
    log = solver.log(editable("max 3 x + 2 y\nst\n2 x + 2 y <= 3\nbin x y\nend"), 60)
    assert re.search("optimal|Total .root", log, re.IGNORECASE)


@each("highs", "glpk", "gurobi", "xpress")
def test_a_file_that_the_solvers_reader_refuses_is_no_fault(solver, tmp_path):
    (path := tmp_path / "model.lp").write_text(
        "Problem\n qsopt\nMinimize\n x\nSubject To\n x >= 1\nEnd\n"
    )
    with pytest.raises(Unfit):
        load(solver).solve_file(str(path), {})


@pytest.mark.parametrize("solver", BUILT_IN)
def test_the_manual_states_every_setting(solver):
    page = (Path(__file__).parents[2] / "docs" / "reference" / "solvers.md").read_text()
    stated = re.search(rf"^\| `{solver}` \|.*\|(.*)\|$", page, re.MULTILINE)[1]
    assert re.findall("`(.*?)`", stated) == option_texts(adapter_class(solver).profile.settings)
