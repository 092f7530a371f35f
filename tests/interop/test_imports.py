import subprocess
import sys

WITHOUT_LIBRARIES = """
import importlib, sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "pulp", "pyomo", "sympy", "cvxpy"]))
from bilp_exact import milp
print(milp([-1], constraints=([3], None, 1)).fun)
for name in ["pulp", "pyomo", "sympy", "cvxpy"]:
    try:
        importlib.import_module(f"bilp_exact.interop.{name}")
    except ImportError as error:
        print(error)
"""


def test_milp_needs_no_library_and_the_others_name_theirs():
    run = subprocess.run([sys.executable, "-c", WITHOUT_LIBRARIES], capture_output=True, text=True)
    answer, *messages = run.stdout.splitlines()
    assert answer == "-1/3"
    for message, library in zip(messages, ["PuLP", "Pyomo", "SymPy", "CVXPY"], strict=True):
        assert f"needs {library}: run `pip install {library.lower()}`" in message
