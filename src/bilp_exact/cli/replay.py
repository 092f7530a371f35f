"""``bilp-exact replay``."""

import sys
from functools import partial
from typing import Any

import click

from bilp_exact.adapters.options import parse_options
from bilp_exact.cli.console import ExitCode, say, say_json
from bilp_exact.cli.fuzz import given_options, harness_options, started
from bilp_exact.formats.output import whole_file
from bilp_exact.fuzzing.folder import read_saved
from bilp_exact.fuzzing.harness import Harness
from bilp_exact.fuzzing.replay import State, junit, replayed, summary


@harness_options
@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="FINDING...")
@click.option("--junit", "xml", metavar="OUT", help="Also write the results as JUnit XML.")
def command(
    paths: tuple[str, ...], xml: str | None, settings: tuple[str, ...], as_json: bool, **terms: Any
) -> None:
    """Run saved findings, and say which still fail.

    A FINDING is a finding's folder, a folder of those, or a model file. Each runs with the options
    and tolerances that it was found with, but for those given here. Exits with 1 if the solver
    fails on any, and else with 3 if one is undecided.
    """
    corpus = [saved for path in paths for saved in read_saved(path)]
    options, given = parse_options(settings), {option.name for option in given_options()}
    replays = []
    with started([saved.editable() for saved in corpus], **terms) as runner:
        version = runner.call(Harness.profile).version
        runner.call(Harness.check, options)
        tasks = (partial(replayed, runner.harness, saved, options, given) for saved in corpus)
        for replay in runner.results(tasks):
            replays.append(replay)
            if not as_json:
                say(str(replay))
    if as_json:
        head = {"version": 1, "solver": terms["solver"], "solver_version": version}
        say_json({**head, "results": [replay.to_json() for replay in replays]})
    else:
        say(summary(replays, version))
    if xml is not None:
        with whole_file(xml, binary=True) as stream:
            stream.write(junit(replays, version))
    if any(replay.has_failed for replay in replays):
        sys.exit(ExitCode.FAILED)
    sys.exit(ExitCode.OK if all(each.state == State.FIXED for each in replays) else ExitCode.LIMIT)
