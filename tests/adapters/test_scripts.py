"""A script needs nothing of ours, and exits with 1 just while the fault is there."""

import re
import subprocess
import sys

import pytest

from bilp_exact import Model, read
from bilp_exact.adapters import BUILT_IN
from bilp_exact.adapters.isolation import Solver
from bilp_exact.model.editable import EditableModel
from bilp_exact.testing import Claim, judge
from tests.adapters.solvers import needs

MODEL = read("max 3 x + 2 y + 5\nst\ncap: 1 <= 2 x + 2 y <= 3\nbin\nx y\nend")
RIGHT = {"status": 0, "fun": -3, "x": [1, 0]}
WITHOUT_US = (
    "import sys, runpy; sys.modules.update(bilp_exact=None, scipy=None);"
    "runpy.run_path(sys.argv[1], run_name='__main__')"
)


def run(script, folder):
    path = folder / f"reproduce{script.suffix}"
    path.write_text(script.text, encoding="ascii")
    program = [sys.executable, "-B", "-c", WITHOUT_US] if script.suffix == ".py" else ["sh"]
    return subprocess.run([*program, path], capture_output=True, text=True, cwd=folder)


@pytest.mark.parametrize(
    "solver",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in BUILT_IN[3:])) for name in BUILT_IN],
)
def test_a_solver_that_is_right_passes_its_script(solver, tmp_path):
    needs(solver)
    solver, judgement = Solver(solver), judge(MODEL, Claim("optimal", 7, [0, 1]))
    options = solver.profile().presolve_off
    script = solver.script(EditableModel.of(MODEL), options, judgement)
    ended = run(script, tmp_path)
    assert (ended.returncode, ended.stderr) == (0, ""), script.text
    assert all(name in script.text for name in options)
    assert re.search("optimal|value of objective", ended.stdout.lower())


@pytest.fixture(scope="module")
def mock(tmp_path_factory):
    """A solver that returns what the file `answer` says."""
    folder = tmp_path_factory.mktemp("mock")
    code = "def solve(c, **problem):\n    return eval(open('answer').read())\n"
    (folder / "echo.py").write_text(code)
    return Solver("echo:solve", directory=str(folder)), folder


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("{'status': 2}", "wrong_status"),
        ("{'status': 'optimal', 'fun': -2, 'x': [0, 1]}", "suboptimal"),
        ("{'status': 0, 'fun': -5, 'x': [1, 1]}", "infeasible_point"),
        ("{'status': 0, 'fun': -3, 'x': [1, float('nan')]}", "infeasible_point"),
        ("{'status': 0, 'fun': -4, 'x': [1, 0]}", "wrong_objective"),
        ("{'status': 0, 'fun': float('nan'), 'x': [1, 0]}", "wrong_objective"),
        ("{'status': 0, 'fun': -3.00000001, 'x': [1, 0]}", "within_tolerance"),
        ("{'status': 9}", None),
        ("{'status': 2, 'farkas': [1, 1]}", None),
        ("{'status': 4, 'message': 'out of pivots'}", None),
    ],
)
def test_a_script_fails_until_the_solver_is_mended(answer, verdict, mock):
    (solver, folder), editable = mock, EditableModel.of(MODEL)
    (folder / "answer").write_text(answer)
    reply = solver.solve(editable, 60)
    judgement = judge(MODEL, reply.claim(), strict=True) if verdict else None
    assert not verdict or judgement.verdict == verdict
    script = solver.script(editable, {}, judgement)
    ended = run(script, folder)
    assert (ended.returncode, ended.stderr) == (1, "")
    imported = subprocess.run([sys.executable, "-BS", "-c", "import reproduce"], cwd=folder)
    assert imported.returncode == 0
    (folder / "answer").write_text(str(RIGHT))
    assert run(script, folder).returncode == 0


LP = "max 3 x + 2 y + 5\nst\na: x + y <= 4\nb: 0 <= x <= 1\nend"
OPTIMUM = {"status": 0, "x": [1, 3], "fun": -9}


@pytest.mark.parametrize(
    ("model", "answer", "part", "wrong", "right"),
    [
        (LP, {"status": 1}, "bound", -8, -9),
        (LP, OPTIMUM, "duals", [2, 1], [-2, -1]),
        (LP, OPTIMUM, "bound", -8.99999999, -9),
        (LP, OPTIMUM, "duals", [-2.00000001, -1], [-2, -1]),
        ("min x\nst\nx + y >= 3\nx + y <= 2\nend", {"status": 2}, "farkas", [1, 0], [-1, 1]),
        ("max x\nst\nx - y <= 2\nend", {"status": 3}, "ray", [1, 0], [1, 1]),
    ],
)
def test_a_script_measures_each_part_of_the_answer(model, answer, part, wrong, right, mock):
    (solver, folder), model = mock, read(model)
    (folder / "answer").write_text(str({**answer, part: wrong}))
    judgement = judge(model, solver.solve(EditableModel.of(model), 60).claim(), strict=True)
    assert judgement.verdict in (f"wrong_{part}", "within_tolerance")
    script = solver.script(EditableModel.of(model), {}, judgement)
    for vector, code in (wrong, 1), (right, 0), (None, 0):
        (folder / "answer").write_text(str({**answer, part: vector}))
        ended = run(script, folder)
        assert (ended.returncode, ended.stderr) == (code, "")


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["highs", "scip", "gurobi", "cplex", "xpress"])
def test_a_solver_with_right_duals_passes_their_script(solver, tmp_path):
    needs(solver)
    judgement = judge(model := read(LP), Claim("optimal", 14, [1, 3], duals=[-2, -1]))
    ended = run(Solver(solver).script(EditableModel.of(model), {}, judgement), tmp_path)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert f"its duals: {None if solver == 'scip' else [2.0, 1.0]}" in ended.stdout.replace(
        "np.float64", ""
    )


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["highs", "echo {options} {model} {solution}"])
def test_users_text_stays_text(solver, tmp_path):
    text = "é'\"\n\rEND_OF_MODEL\n$(touch ran); open('ran', 'w') # \\"
    model = Model()
    model.maximize(model.binary(text))
    options = {"write_iis_model_file": text}
    script = Solver(solver).script(
        EditableModel.of(model), options, judge(model, Claim("infeasible"))
    )
    path = tmp_path / "script"
    path.write_text(script.text)
    program = sys.executable if script.suffix == ".py" else "sh"
    printed = subprocess.run([program, path], capture_output=True, cwd=tmp_path).stdout.decode()
    assert ("Optimal" if solver == "highs" else text) in printed
    assert list(tmp_path.iterdir()) == [path]
