"""The files of lp_solve and SoPlex, GLPK's own names, and what files hold besides a point."""

import csv
import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from bilp_exact import ReadError, ReadWarning, read, write
from bilp_exact.formats.solutions import read_start
from bilp_exact.testing import judge, read_claim
from tests.verdicts.test_duality import MODELS
from tests.verdicts.test_solution_files import claim_in, run

OPEN = Path(__file__).parents[1] / "cases" / "open"
CASES = list(csv.DictReader((OPEN / "solutions.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_gets_its_verdict(case):
    result = run("check", OPEN / case["model"], OPEN / case["file"], "--json")
    assert json.loads(result.stdout)["verdict"] == case["verdict"]


def soplex(title, *lines, end="variables"):
    return "\n".join([f"\n{title} (name, value):", *lines, f"All other {end} are zero.\n"])


PRIMAL = soplex("Primal solution", "x\t3", "y\t  1.000000000000000")
LP_SOLVE = (
    "\nValue of objective function: 11.00000000\n\nActual values of the variables:\nx 3\ny 1\n"
)
LP_SOLVE_DUALS = (
    "\nActual values of the constraints:\na 4\nb 6\nc 3\n\nDual values with from - till limits:\n"
    " Dual value From Till\na 2 3 5\nb 0 -1e+30 1e+30\nc {} 1.5 4\nx 0 0 0\ny 0 0 0\n"
)
CPLEX = (
    '<CPLEXSolution><header solutionStatusValue="1" objectiveValue="{}"/>'
    '<constraint name="a" dual="{}"/><constraint name="b" dual="{}"/>'
    '<variable name="x" value="1"/><variable name="y" value="3"/></CPLEXSolution>'
)
GUROBI = (
    '{"SolutionInfo": {"Status": 2, "ObjVal": 11}, '
    '"Vars": [{"VarName": "x", "X": 1}, {"VarName": "y", "X": 3}], '
    '"Constrs": [{"ConstrName": "R0", "Pi": 3}, {"ConstrName": "R1", "Pi": %s}]}'
)


@pytest.mark.filterwarnings("ignore:.*(negated|no point is checked)")
@pytest.mark.parametrize(
    ("name", "text", "verdict"),
    [
        ("plan", PRIMAL, "exact"),
        ("plan", PRIMAL.replace("\t3", "\t5/2"), "suboptimal"),
        ("plan", PRIMAL + soplex("Dual solution", "a\t2", "c\t1"), "exact"),
        ("plan", soplex("Dual solution", "a\t2", end="dual values"), "wrong_duals"),
        ("plan", "SoPlex status : problem is solved [infeasible]", "wrong_status"),
        ("plan", "SoPlex status : problem is solved [optimal]\nObjective value : 9", "suboptimal"),
        ("plan", "SoPlex status : solving aborted [time limit reached]", "undecided"),
        ("plan", "SoPlex status : error [unspecified]", "crash"),
        ("plan", "No primal information available.", "undecided"),
        ("short", soplex("Dual ray", "need\t1/7", "room\t-1/7", end="entries"), "exact"),
        ("short", soplex("Dual ray", "need\t1/7", end="entries"), "wrong_farkas"),
        ("open", soplex("Primal ray", "y\t3/10", end="entries") + PRIMAL, "exact"),
        ("open", soplex("Primal ray", "x\t3/10", end="entries"), "wrong_ray"),
        ("plan", LP_SOLVE, "exact"),
        ("plan", LP_SOLVE.replace("x 3", "x 0") + LP_SOLVE, "exact"),
        ("plan", LP_SOLVE.replace("y 1", "y 1.0001"), "infeasible_point"),
        ("plan", LP_SOLVE + LP_SOLVE_DUALS.format(1), "exact"),
        ("plan", LP_SOLVE + LP_SOLVE_DUALS.format(0), "wrong_duals"),
        ("plan", "Suboptimal solution\n" + LP_SOLVE, "undecided"),
        ("plan", "\nValue of objective function: 9\n", "suboptimal"),
        ("plan", "This problem is infeasible", "wrong_status"),
        ("plan", "lp_solve failed", "crash"),
        ("open", "This problem is unbounded", "exact"),
        ("unbounded", LP_SOLVE.replace("y 1", "y 1e+30"), "exact"),
        ("diet", CPLEX.format(11, 3, -1), "exact"),
        ("diet", CPLEX.format(-11, -3, 1), "exact"),
        ("diet", CPLEX.format(11, 3, 0), "wrong_duals"),
        ("diet", GUROBI % -1, "exact"),
        ("diet", GUROBI % 1, "wrong_duals"),
        ("diet", '{"SolutionInfo": {"Status": 9, "ObjBound": 12}}', "wrong_bound"),
        ("diet", '{"SolutionInfo": {"Status": 9, "ObjBound": -1e100}}', "undecided"),
        ("diet", "NAME\n C x 1\n C y 3\n D a 3\n D b -2\nENDATA", "wrong_duals"),
        ("diet", "NAME\n C x 1\n C y 3\n D other 5\nENDATA", "exact"),
        ("diet", "# status: limit\n# bound: 12\n", "wrong_bound"),
        ("diet", '{"status": "limit", "bound": "23/2"}', "wrong_bound"),
        ("diet", '{"status": "optimal", "duals": [3, 1]}', "wrong_duals"),
        ("short", '{"status": "infeasible", "farkas": {"need": 1}}', "wrong_farkas"),
        ("open", '{"status": "unbounded", "ray": {"x": 1}}', "wrong_ray"),
        ("open", "# status: unbounded\nx 0\n# ray: x 1\n", "wrong_ray"),
    ],
)
def test_each_habit(name, text, verdict):
    judgement = judge(MODELS[name], claim_in(text, MODELS[name]))
    assert judgement.verdict == verdict, judgement


@pytest.mark.parametrize(
    ("text", "cause"),
    [(PRIMAL[:-20], "cut short|expected a"), (LP_SOLVE[:-4], "no value for 'y'")],
)
def test_a_file_that_is_cut_short_is_refused(text, cause):
    with pytest.raises(ReadError, match=cause):
        claim_in(text, MODELS["plan"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "form", ["s mip 3 2 o 11\nj 1 {}\nj 2 {}\ne o f", '{{"values": [{}, {}]}}']
)
def test_a_point_with_no_names_gets_a_warning_only_if_it_fails(form):
    model = MODELS["plan"]
    assert judge(model, claim_in(form.format(3, 1), model)).passed
    with pytest.warns(ReadWarning, match="in another order"):
        assert judge(model, claim_in(form.format(1, 3), model)).failed


def test_a_start_is_whole_only_if_it_has_an_objective(tmp_path):
    path, model = tmp_path / "start.sol", MODELS["plan"]
    for text, start in ("x 1/3", {"x": Fraction(1, 3)}), ("=obj= 3\nx 1", {"x": 1, "y": 0}):
        path.write_text(text)
        assert read_start(path, model) == start
    path.write_text("=infeas=")
    with pytest.raises(ReadError, match="no point"):
        read_start(path, model)


def program(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout


MATHPROG = """
set S := {"a b", "c-d", "f*g"};
var x{S} >= 0, <= 3; var y{1..2, -1..0} >= 0, <= 1, integer;
minimize z: 5 - sum{s in S} x[s] - sum{i in 1..2, j in -1..0} i * y[i, j];
s.t. band{s in S}: 1 <= 3 * x[s] + y[1, 0] <= 2;
end;
"""


@pytest.mark.filterwarnings("ignore::bilp_exact.ReadWarning")
@pytest.mark.parametrize("constant", ["5", ""])
@pytest.mark.parametrize("writer", ["--wlp", "--wmps", "--wfreemps"])
def test_glpks_report_fits_each_model_file_that_it_writes(tmp_path, writer, constant):
    source, report = tmp_path / "model.mod", tmp_path / "report"
    path = tmp_path / ("model.lp" if writer == "--wlp" else "model.mps")
    source.write_text(MATHPROG.replace("z: 5", f"z: {constant}"))
    program("glpsol", "-m", source, writer, path, "-o", report)
    model = read(path)
    assert judge(model, read_claim(report, model)).verdict == "exact"


def by_highs(path, out):
    solver = pytest.importorskip("highspy").Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    solver.run()
    for style in 0, 1, 3:
        solver.writeSolution(str(out), style)
        yield out.read_text()


def by_glpk(path, out):
    for flags in ["-w"], ["-o"], ["--interior", "-o"]:
        program("glpsol", "--lp", path, *flags, out)
        yield out.read_text()


def by_cbc(path, out):
    program("cbc", path, "solve", "printingOptions", "all", "solution", out)
    yield out.read_text()


def by_lp_solve(path, _):
    write(read(path), mps := path.with_suffix(".mps"))
    yield program("lp_solve", "-S4", "-fmps", mps)


@pytest.mark.parametrize("answers", [by_highs, by_glpk, by_cbc, by_lp_solve])
@pytest.mark.parametrize(("name", "dual"), [("plan", 2), ("diet", 3)])
def test_a_solvers_duals_have_our_signs(tmp_path, answers, name, dual):
    model, path = MODELS[name], tmp_path / "model.lp"
    write(model, path)
    for text in answers(path, tmp_path / "answer"):
        claim = claim_in(text, model)
        assert claim.duals["a"] == pytest.approx(dual), text
        assert judge(model, claim).passed
