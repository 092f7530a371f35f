"""Every style of file that the installed solvers write, for each way that a run can end."""

import shutil
import subprocess

import pytest

from bilp_exact import read
from bilp_exact.testing import judge, read_claim

ROWS = (
    "Subject To\n cap: 4 pick + 3 a_rather_long_name + 3 level <= 17\n link: 3 level - pick = 1\n"
)
COSTS = "Maximize\n gain: 5 pick + 4 a_rather_long_name + 2 level"
INTEGERS = "Binary\n pick\nGeneral\n a_rather_long_name\n"
MODELS = {
    "optimal": f"{COSTS}\n{ROWS}{INTEGERS}End\n",
    "optimal LP": f"{COSTS}\n{ROWS}End\n",
    "infeasible": f"{COSTS}\n{ROWS} odd: 2 a_rather_long_name = 1\n{INTEGERS}End\n",
    "infeasible LP": f"{COSTS}\n{ROWS} far: level >= 9\nEnd\n",
    "unbounded LP": f"{COSTS}\n{ROWS.replace('<= 17', '>= 17')}End\n",
}


def highs(model, solution, stop):
    solver = pytest.importorskip("highspy").Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(model)
    if stop:
        solver.setOptionValue("time_limit", 0.0)
    solver.run()
    for style in range(5):
        solver.writeSolution(solution, style)
        yield style


def scip(model, solution, stop):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParam("limits/time", 0 if stop else 60)
    solver.optimize()
    for zeros in (False, True)[: 1 + bool(solver.getNSols())]:
        solver.writeBestSol(solution, write_zeros=zeros)
        yield zeros


def cbc(model, solution, stop):
    for style in "normal", "all":
        limit = ["presolve", "off", "maxIterations", "0"] * stop
        yield run("cbc", model, *limit, "solve", "printingOptions", style, "solution", solution)


def glpk(model, solution, stop):
    for style in "-o", "-w":
        yield run("glpsol", "--lp", model, "--nopresol", *["--tmlim", "0"] * stop, style, solution)


def run(*words):
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not on the PATH")
    return subprocess.run(words, capture_output=True, check=True, timeout=60).args


def judgements(solver, name, folder, stop=False):
    path, solution = folder / "model.lp", folder / "answer.sol"
    path.write_text(MODELS[name])
    model = read(path)
    for _ in solver(str(path), str(solution), stop):
        yield judge(model, read_claim(solution, model))
        solution.unlink()


@pytest.mark.parametrize("solver", [highs, scip, cbc, glpk])
@pytest.mark.parametrize("name", MODELS)
def test_a_finished_run_passes(solver, name, tmp_path):
    for judgement in judgements(solver, name, tmp_path):
        if solver is scip and not name.startswith("optimal"):  # Its file has no status.
            assert judgement.passed, judgement
        else:
            assert judgement.verdict in ("exact", "within_tolerance"), judgement
            assert (judgement.claim.values is not None) == name.startswith("optimal")


@pytest.mark.parametrize("solver", [highs, scip, cbc, glpk])
@pytest.mark.parametrize("name", ["optimal", "optimal LP"])
def test_a_stopped_run_is_not_blamed(solver, name, tmp_path):
    assert [each for each in judgements(solver, name, tmp_path, stop=True) if each.failed] == []
