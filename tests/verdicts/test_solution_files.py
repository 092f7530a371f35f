import csv
import io
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

from bilp_exact import Model, ReadError, ReadWarning, read, solve, verify
from bilp_exact.cli import main
from bilp_exact.testing import judge, read_claim

WRITTEN = Path(__file__).parents[1] / "cases" / "written"
SAMPLES = list(csv.DictReader((WRITTEN / "solutions.tsv").read_text().splitlines(), delimiter="\t"))
REPORTED = WRITTEN.with_name("reported")
OF_OTHER_WRITERS = list(
    csv.DictReader((REPORTED / "solutions.tsv").read_text().splitlines(), delimiter="\t")
)
MODEL = read(WRITTEN / "glpk.lp")  # The optimum is 62/3, at pick 0, count 5, level 1/3.
PB = read("min: +2 x1 +1 x2 ;\n+1 x1 +1 x2 >= 1 ;\n")


def run(*arguments, text=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=text)


def claim_in(text, model=MODEL, **options):
    return read_claim(io.StringIO(text), model, **options)


def sample(name):
    return (WRITTEN / f"{name}.sol").read_text()


@pytest.mark.parametrize("case", SAMPLES, ids=lambda case: case["file"])
def test_each_sample_gets_its_verdict(case):
    result = run("check", WRITTEN / case["model"], WRITTEN / case["file"], "--json")
    report = json.loads(result.stdout)
    status, _, value = case["claims"].partition(" ")
    if "WRONG" in value:
        assert (result.exit_code, report["verdict"]) == (1, "infeasible_point")
        assert report["violations"][0]["name"] == "count"
        return
    assert (result.exit_code, report["verdict"]) == (0, "undecided" if status == "no" else "exact")
    assert report["claim"]["status"] == (None if status in ("no", "point") else status)
    if "/" in value:
        assert abs(Fraction(report["value"]) - Fraction(value)) < 1e-6
        assert abs(Fraction(report["claim"]["objective"]) - Fraction(value)) < 1e-8


@pytest.mark.parametrize("case", OF_OTHER_WRITERS, ids=lambda case: case["file"])
def test_each_reported_file_gets_its_verdict_and_is_blamed_once_changed(case):
    model, path = REPORTED / case["model"], REPORTED / case["file"]
    result = run("check", model, path, "--json")
    assert (json.loads(result.stdout)["verdict"], result.stderr) == (case["verdict"], "")
    text = re.sub(r'(x0? +|value=")[34]\b', r"\g<1>5", path.read_text())
    assert run("check", model, "-", text=text).exit_code == 1


OPTIMAL = [case for case in SAMPLES if case["claims"].endswith("/3")]


@pytest.mark.parametrize("case", OPTIMAL, ids=lambda case: case["file"])
@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [("0.333333", "0.333343", "infeasible_point"), ("0.6666", "1.6666", "wrong_objective")],
)
@pytest.mark.filterwarnings("ignore::bilp_exact.ReadWarning")
def test_a_sample_that_is_changed_is_blamed(case, old, new, verdict):
    model, text = read(WRITTEN / case["model"]), (WRITTEN / case["file"]).read_text()
    assert judge(model, claim_in(text.replace(old, new), model)).verdict == verdict


@pytest.mark.parametrize(
    "name", ["highs_optimal", "highs_optimal_pretty", "glpk_optimal_raw", "glpk_optimal_report"]
)
def test_a_file_that_is_cut_short_never_gives_another_claim(name):
    lines, whole = sample(name).splitlines(keepends=True), claim_in(sample(name))
    refused = 0
    for length in range(len(lines)):
        try:
            assert claim_in("".join(lines[:length])) == whole
        except ReadError:
            refused += 1
    assert refused > 5


def cplex(header="", variables=(("pick", 0), ("count", 5), ("level", "0.33333333333333331"))):
    lines = [
        f'<variable name="{n}" index="{j}" value="{x}"/>' for j, (n, x) in enumerate(variables)
    ]
    lines = [f"<header {header}/>", "<variables>", *lines, "</variables>"]
    return "\n".join(['<CPLEXSolution version="1.2">', *lines, "</CPLEXSolution>"])


DOCPLEX = (
    '{"CPLEXSolution": {"header": {"objectiveValue": "20.666666666666668"}, "variables": ['
    '{"index": "1", "name": "count", "value": "5.0"}, '
    '{"index": "2", "name": "level", "value": "0.3333333333333333"}]}}'
)
SLX = "* Note\nNAME m\n C pick 0\n C count 5\n C level 0.333333333333333\n S cap 1\nENDATA\n"
HIGHS_STOPPED = "Model status\nTime limit reached\n\n# Primal solution values\n"
HIGHS_AS_GLPK = "c Problem: m\nc Status:     {}\nc\ns {}\n"
CBC_POINT = " - objective value 16.66666667\n 1 count 4 4\n 2 level 0.33333333 0\n"


@pytest.mark.parametrize(
    ("text", "status", "verdict"),
    [
        ("=obj= 62/3\ncount 5\nlevel 1/3\n", None, "exact"),
        ("count 5\nlevel 0.333333\n", None, "exact"),
        ("count 5\nlevel 0.3333\n", None, "within_tolerance"),
        ("=obj= 20.667\npick 0.000\ncount 5.000\nlevel 0.333\n", None, "within_tolerance"),
        ("count 5\nlevel 0.334\n", None, "infeasible_point"),
        ("count 5\nlevel 0.3\n", None, "infeasible_point"),
        ("count 4\nlevel 1/3\n", None, "suboptimal"),
        ("=infeas=\n", "infeasible", "wrong_status"),
        (
            "# Solution for model m\n# Objective value = 2.1e+01\ncount 5\nlevel 1/3\n",
            None,
            "wrong_objective",
        ),
        ("# status: limit\ncount 4\nlevel 1/3\n", "limit", "undecided"),
        ('{"status": "Optimal", "values": [0, 5, 0.3333333333333333]}', "optimal", "exact"),
        ('{"objective": 20, "values": null}', None, "suboptimal"),
        ('{"SolutionInfo": {"Status": 3}}', "infeasible", "wrong_status"),
        ('{"SolutionInfo": {"Status": 9, "SolCount": 0, "ObjVal": 1e100}}', "limit", "undecided"),
        (
            '{"SolutionInfo": {"Status": 2, "ObjVal": "2.0666666666666668e+01"}, "Vars": '
            '[{"VarName": "count", "X": 5}, {"VarName": "level", "X": "3.3333333333333331e-01"}]}',
            "optimal",
            "exact",
        ),
        (HIGHS_STOPPED + "None\n", "limit", "undecided"),
        (HIGHS_STOPPED + "Infeasible\nObjective 0\n# Columns 1\npick 9\n", "limit", "undecided"),
        (
            HIGHS_STOPPED + "Feasible\nObjective 0\n# Columns -1\npick 9 0\n",
            "limit",
            "infeasible_point",
        ),
        (HIGHS_AS_GLPK.format("INFEASIBLE (FINAL)", "bas 3 3 u u 0"), "infeasible", "wrong_status"),
        (HIGHS_AS_GLPK.format("UNBOUNDED", "bas 3 3 f i 0"), "unbounded", "wrong_status"),
        (HIGHS_AS_GLPK.format("UNDEFINED", "mip 3 3 u inf"), None, "undecided"),
        ("solution status: infeasible\nno solution available\n", "infeasible", "wrong_status"),
        ("solution status: node limit reached\nno solution available\n", "limit", "undecided"),
        ("objective value: +infinity\ncount 1e+20 \t(obj:4)\n", "unbounded", "wrong_status"),
        ("objective value: 0\n", None, "infeasible_point"),
        (cplex('solutionStatusValue="102" objectiveValue="20.66666667"'), "optimal", "exact"),
        (cplex('solutionStatusValue="101" objectiveValue="21"'), "optimal", "wrong_objective"),
        (cplex('solutionStatusValue="3" primalFeasible="0"'), "infeasible", "wrong_status"),
        (
            cplex('solutionStatusValue="107" primalFeasible="1"', [("pick", 9)]),
            "limit",
            "infeasible_point",
        ),
        (cplex('solutionStatusValue="11" primalFeasible="0"', [("pick", 9)]), "limit", "undecided"),
        (cplex('solutionStatusValue="115"', [("pick", 9)]), None, "undecided"),
        (cplex('writeLevel="2"', [("count", 5)]), None, "exact"),
        (DOCPLEX, None, "exact"),
        (DOCPLEX.replace("5.0", "6.0"), None, "infeasible_point"),
        (SLX, None, "exact"),
        (SLX.replace("count 5", "count 4"), None, "suboptimal"),
        (
            "Feasible solution - objective 0.0\n0 count 4.0 4.0\n1 level 0.3333333333333333 2.0",
            None,
            "suboptimal",
        ),
        ("Feasible solution - objective 0.0\n", None, "infeasible_point"),
        ("# MIP start\npick 0\ncount 5\n", None, "exact"),
        ("Model status\nSolve error\n", "error", "crash"),
        ("count 5\nlevel -nan\n", None, "infeasible_point"),
        ('{"objective": NaN, "values": [0, 5, "1/3"]}', None, "wrong_objective"),
        ("Optimal - objective value 20.66666667\n 1 count 5 4\n", "optimal", "exact"),
        ("Optimal - objective value 16.66666667\n 1 count 4 4\n", "optimal", "suboptimal"),
        ("Optimal" + CBC_POINT, "optimal", "suboptimal"),
        ("Unbounded" + CBC_POINT, "dual_infeasible", "wrong_status"),
        ("Stopped on time" + CBC_POINT, "limit", "undecided"),
        ("Stopped on time" + CBC_POINT + " 3 pick 1 0\n", "limit", "infeasible_point"),
        ("Stopped on iterations - objective value 0\n** 0 pick 2 0\n", "limit", "undecided"),
        (
            "Stopped on time (no integer solution - continuous used) - objective value 2\n"
            " 1 count 0.5 0\n",
            "limit",
            "undecided",
        ),
    ],
)
def test_each_habit(text, status, verdict):
    claim = claim_in(text)
    assert (claim.status, judge(MODEL, claim).verdict) == (status, verdict)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("c a solver\n=====\no 2\no 1\ns OPTIMUM FOUND\nv -x1\nv x2\n", "exact"),
        ("o 2\ns OPTIMUM FOUND\nv x1 -x2\n", "suboptimal"),
        ("o 1\ns OPTIMUM FOUND\nv x1 -x2\n", "wrong_objective"),
        ("s SATISFIABLE\nv x1 ~x2 0\n", "undecided"),
        ("s SATISFIABLE\nv -x1 -x2\n", "infeasible_point"),
        ("v -x1 x2\n", "exact"),
        ("s UNSATISFIABLE\n", "wrong_status"),
        ("o 2\ns UNKNOWN\n", "undecided"),
    ],
)
def test_pseudo_boolean_lines(text, verdict):
    assert judge(PB, claim_in(text, PB)).verdict == verdict


@pytest.mark.parametrize(
    ("text", "model", "warning"),
    [
        ("s OPTIMUM FOUND\nv -x1 x2 x3\n", PB, "does not use 'x3'"),
        ("s OPTIMUM FOUND\nv x2\n", PB, "read as false"),
        ("=obj= 62/3\n", MODEL, "no point is checked"),
        ('{"status": "optimal", "x": [9, 9, 9]}', MODEL, "no point is checked"),
        (f"<CPLEXSolutions>{cplex()}{cplex(variables=[])}</CPLEXSolutions>", MODEL, "first of 2"),
        (cplex('objectiveValue="8"', [("x", 3)]), read("min - x + 5\nst\n x <= 3\nend"), "negated"),
        ("count 5\nlevel 1/3\nother 0\n", MODEL, "no variable named 'other'"),
    ],
)
def test_a_doubtful_reading_warns(text, model, warning):
    with pytest.warns(ReadWarning, match=warning):
        assert judge(model, claim_in(text, model)).verdict == "exact"


def test_python_mip_may_mean_another_variable_by_the_same_name():
    assert claim_in("Feasible solution - objective 0.0\n0 x1 1.0 -2.0", PB).values["x1"] == 1
    with pytest.raises(ReadError, match="'x1' has another cost"):
        claim_in("Feasible solution - objective 0.0\n0 x1 1.0 5.0", PB)


def test_a_zero_with_fixed_decimals_may_hide_a_small_value():
    model = read("min x\nst\n 10000 x = 0.004\nend")
    assert judge(model, claim_in("x 0.000000", model)).passed
    assert judge(model, claim_in("x 0.000000e+00", model)).failed


def test_blanks_in_names_may_be_kept_dropped_or_replaced():
    model = read('{"format": "bilp-exact-model", "version": 1, "variables": [{"name": "a b"}]}')
    assert all(claim_in(f"{name} 2", model).values == {"a b": 2} for name in ("a b", "ab", "a_b"))


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (["a", "prod@2D1"], "NAME\n C a 0\n C prod-1 2\nENDATA"),
        (["a", "2nd shift"], "NAME\n C a 0\n C @_2nd@20shift 2\nENDATA"),
        (["a#0", "prodm1#1"], cplex(variables=[("a", 0), ("prod-1", 2)])),
        (["a", "prodm1"], cplex(variables=[("a", 0), ("prod-1", 2)])),
        (["a", "x2"], cplex(variables=[("a", 0), ("x[1]", 2)])),
        (["a", "x[1]"], cplex(variables=[("a", 0), ("x2", 2)])),
        (["a", "x2"], '{"CPLEXSolution": {"header": {}, "variables": [{"index": 1, "value": 2}]}}'),
        (["a", "a&b"], cplex(variables=[("a", 0), ("a&b", 2)])),
        (["a", "é"], cplex(variables=[("a", 0), ("Ã©", 2)])),
        (["a:b", "c"], "C0(1) 0\nC1(0) 2\nC2(1) 7"),
        (["x1", "x[1]"], "Optimal - objective value 10\n 1 x1 2 0"),
        (["a", "x0"], "Optimal - objective value 10\n 0 x0 2 0"),
        (["a", "b"], "b 2\nConstant 1"),
    ],
)
def test_the_names_that_solvers_change_are_matched(names, text):
    model = Model()
    for name in names:
        model.continuous(name)
    model.minimize(10)
    assert claim_in(text, model).values == {names[0]: 0, names[1]: 2}


@pytest.mark.parametrize(("x", "verdict"), [(6, "exact"), (7, "infeasible_point")])
def test_the_slack_of_a_range_in_an_lp_file_follows_from_the_rest(x, verdict):
    model = read("max x\nst\n band: x - Rgband = 1\nbounds\n Rgband <= 5\nend")
    assert judge(model, claim_in(cplex('writeLevel="1"', [("x", x)]), model)).verdict == verdict


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("s OPTIMUM FOUND\nv x1 -x2\n", "exact"),
        ("s OPTIMUM FOUND\nv x1 x2\n", "infeasible_point"),
        ("objective value: 2\nx1 1 (obj:2)\nandresultant_0 1 (obj:0)\n", "exact"),
    ],
)
def test_a_product_follows_from_its_literals(text, verdict):
    model = read("min: +2 x1 -3 x2 ;\n+1 x1 ~x2 >= 1 ;")
    assert judge(model, claim_in(text, model)).verdict == verdict


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (cplex()[:-30], 6, "cut short"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + cplex(), 1, "without a DOCTYPE"),
        (cplex('writeLevel="1"', [("pick", 0)]), None, "no value for 'count'"),
        (cplex(variables=[("other", 1)]), 4, "is this its solution?"),
        (cplex(variables=[("count", "0,5")]), 4, "found '0,5'"),
        ('{"CPLEXSolution": {"header": 1}}', None, "expected an object"),
        (SLX.removesuffix("ENDATA\n"), 6, "cut short"),
        ("I0(1) 1\n", 1, "Gurobi replaces all names"),
        ("count 5\nConstant 1\n", 2, "is this its solution?"),
        ("\n", None, "the file is empty"),
        ('<?xml version = "1.0" standalone="yes"?>\n', 1, "or a solution file of HiGHS"),
        ("count 5\nlevel none\n", 2, "expected a number, found 'none'"),
        ("count 5\nlevel 0,5\n", 2, "expected a number, found '0,5'"),
        ("count 5\ncount 4\n", 2, "given twice"),
        ("count 5\nother 1\n", 2, "is this its solution?"),
        ("=obj= 1\n=obj= 2\n", 2, "given twice"),
        ("=infeas=\ncount 1\n", 2, "yet says =infeas="),
        ("Model status\nHappy\n", 2, "the status 'Happy' is not known"),
        ("s mip 3 4 o 1\n", 1, "the file has 4 columns, and the model 3"),
        ("s OPTIMUM FOUND\nv -pick\n", 2, "no value to 'count'"),
        ("s UNKNOWN\ns SATISFIABLE\n", 2, "a second `s` line"),
        ("[1]", None, "expected a JSON object"),
        ('{"status": "optimal",\n"values": {"count": true}}', 2, "expected a number"),
        ('{"status": "optimal",\n"values": [1]}', 2, "a list of 3"),
        ('{"status": [], "values": {}}', 1, "is not one of"),
        ('{"version": 2, "status": "optimal"}', 1, "only version 1"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(text, line, cause):
    with pytest.raises(ReadError) as caught:
        claim_in(text)
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


@pytest.mark.parametrize(
    ("text", "flags", "code", "verdict"),
    [
        ("count 4\nlevel 1/3", "", 1, "suboptimal"),
        ("count 4\nlevel 1/3", "--gap 0.2", 0, "within_tolerance"),
        ("count 4\nlevel 1/3", "--gap 0.2 --strict", 1, "within_tolerance"),
        ("count 4\nlevel 1/3", "--status feasible", 0, "undecided"),
        ("count 4\nlevel 1/3", "--status limit", 3, "undecided"),
        ("count 4\nlevel 1/3", "--time-limit 0", 3, "undecided"),
        ("Optimal" + CBC_POINT, "--status feasible", 0, "undecided"),
        ("count 5\nlevel 0.33", "--digits 2", 0, "within_tolerance"),
        ("count 5\nlevel 0.33", "--feasibility 1/100 --gap 0.01", 0, "within_tolerance"),
        ("count 5\nlevel 1/3", "--gap wide", 2, ""),
        ("count 5\nlevel 1/3", "--time-limit soon", 2, ""),
        ("count five", "", 2, ""),
    ],
)
def test_flags_and_exit_codes(text, flags, code, verdict):
    result = run("check", WRITTEN / "glpk.lp", "-", *flags.split(), text=text)
    assert (result.exit_code, result.stdout.partition(":")[0]) == (code, verdict)


def test_the_command_writes_a_certificate_or_says_why_not(tmp_path):
    arguments = "check", WRITTEN / "glpk.lp", "-", "--certificate", tmp_path / "proof.vipr"
    assert "no certificate is written" in run(*arguments, text="count 5\nlevel 1/3").stderr
    assert not list(tmp_path.iterdir())
    result = run(*arguments, "--json", text="=infeas=")
    assert result.exit_code == 1
    assert verify(json.loads(result.stdout)["certificate"], MODEL).lower == Fraction(62, 3)


@pytest.mark.parametrize(
    ("text", "flags", "verdict"),
    [
        ((WRITTEN / "highs.lp").read_text(), "", "exact"),
        ((WRITTEN / "highs.lp").read_text(), "--method b --epsilon 100", "undecided"),
        ((WRITTEN / "highs.lp").read_text(), "--time-limit 0", "undecided"),
        ((WRITTEN / "highs_infeasible.lp").read_text(), "", "exact"),
        ("max s + v\nst\n s - v <= 1\nend", "", "exact"),
        ("min s\nst\n s + v >= 0\nend", "", "exact"),
    ],
    ids=["optimal", "epsilon", "limit", "infeasible", "unbounded", "origin"],
)
def test_what_solve_writes_is_read_back(tmp_path, text, flags, verdict):
    (tmp_path / "m.lp").write_text(text)
    solved = run("solve", tmp_path / "m.lp", "--json", "--solution", tmp_path / "s", *flags.split())
    model = read(text)
    for written in solved.stdout, (tmp_path / "s").read_text():
        claim = claim_in(written, model)
        assert judge(model, claim, exact=solve(model), strict=True).verdict == verdict


def test_a_lexmax_is_not_taken_for_an_optimum():
    claim = claim_in(run("lexmax", WRITTEN / "glpk.lp", "--json").stdout)
    assert (claim.status, claim.values["pick"], judge(MODEL, claim).passed) == ("feasible", 1, True)
