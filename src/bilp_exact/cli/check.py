"""``bilp-exact check``."""

import sys
from functools import partial
from typing import Any

import click

from bilp_exact.adapters import threshold_notes
from bilp_exact.cli.console import ExitCode, json_option, say, say_json, warn
from bilp_exact.cli.progress import watched
from bilp_exact.formats import read
from bilp_exact.judging import ClaimStatus, Tolerances, judge, read_claim

_tolerance = partial(click.option, metavar="NUMBER", show_default=True)


@click.command("check")
@click.argument("model_path", metavar="MODEL")
@click.argument("solution_path", metavar="SOLUTION")
@click.option(
    "--format",
    type=click.Choice(["mps", "lp", "opb", "json"], case_sensitive=False),
    help="The format of MODEL, if neither its name nor its content tells.",
)
@click.option("--strict", is_flag=True, help="Accept only the verdict 'exact'.")
@_tolerance("--feasibility", default="1e-6", help="How far a row or a bound may be broken.")
@_tolerance(
    "--integrality", default="1e-5", help="How far an integer variable may be from an integer."
)
@_tolerance(
    "--gap", default="1e-4", help="How far from the optimum an answer may be, relative to it."
)
@_tolerance(
    "--absolute-gap", default="1e-6", help="How far from the optimum an answer may always be."
)
@_tolerance(
    "--optimality", default="1e-7", help="The gain per unit that a solver may take for zero."
)
@click.option(
    "--relative/--absolute",
    default=True,
    show_default=True,
    help="Whether --feasibility is scaled by the size of the numbers compared.",
)
@click.option(
    "--status",
    type=click.Choice([str(status) for status in ClaimStatus]),
    help="Judge as if the file had this status. A point with none is judged as an optimum.",
)
@click.option("--digits", type=int, help="The values were rounded to so few significant digits.")
@click.option(
    "--reference",
    metavar="SOLUTION",
    help="Another answer for MODEL. If it is better, it refutes the claim with no full solve.",
)
@click.option("--time-limit", metavar="SECONDS", help="Stop with the verdict 'undecided'.")
@click.option(
    "--certificate", metavar="OUT", help="For 'suboptimal' or 'wrong_status', write our proof."
)
@json_option
def command(
    model_path: str,
    solution_path: str,
    format: str | None,
    strict: bool,
    status: str | None,
    digits: int | None,
    reference: str | None,
    time_limit: str | None,
    certificate: str | None,
    as_json: bool,
    **limits: Any,
) -> None:
    """Judge another solver's answer.

    SOLUTION is a file of HiGHS, SCIP, CBC, GLPK, Gurobi, CPLEX, docplex, Xpress, lp_solve, SoPlex,
    python-mip, MIPLIB or a pseudo-Boolean solver, or our JSON. Its bound, duals and rays are judged
    too. Exit codes: 0 passed, 1 the claim is wrong, 2 bad input, 3 a limit stopped either side.
    """
    tolerances = Tolerances(**limits)
    model = read(model_path, format=format)
    claim = read_claim(solution_path, model, status=status, digits=digits)
    if notes := threshold_notes(model):
        warn(f"some solvers would solve another model than this: {'; '.join(notes)}")
    with watched() as progress:
        judgement = judge(
            model,
            claim,
            tolerances=tolerances,
            strict=strict,
            time_limit=time_limit,
            reference=None if reference is None else read_claim(reference, model),
            certificate=certificate,
            progress=progress,
        )
    if certificate is not None and judgement.certificate is None:
        warn(
            "no certificate is written: that takes 'suboptimal' or 'wrong_status', no limit, "
            "and a big M for each logical constraint"
        )
    if as_json:
        say_json(judgement.to_json())
    else:
        say(str(judgement))
    if not judgement.passed:
        sys.exit(ExitCode.FAILED if judgement.failed else ExitCode.LIMIT)
