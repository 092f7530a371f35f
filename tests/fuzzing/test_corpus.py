"""Saved findings: their folders stay as the user leaves them, and they replay in every release."""

import json
import runpy
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bilp_exact import read
from bilp_exact.fuzzing.folder import read_saved
from tests.fuzzing import here, mocks
from tests.fuzzing.test_commands import EQUALITY, SMALL, files_in, mock

SAMPLES = [Path(__file__).with_name(f"finding_v{version}") for version in (1, 2)]


@pytest.mark.parametrize("name", ["report.md", "finding.json", "model.lp", "test_*.py"])
def test_an_edited_folder_is_left_alone(name, tmp_path):
    first = here.shrink(mocks.says_infeasible, tmp_path, read(EQUALITY))
    [path] = first.folder.glob(name)
    path.write_text(path.read_text() + "\n")
    before = files_in(tmp_path)
    again = here.shrink(mocks.says_infeasible, tmp_path, read(EQUALITY.replace("5", "6")))
    assert (again.folder, files_in(tmp_path)) == (first.folder, before)
    assert "left as it was" in str(again)


def test_a_folder_that_is_not_edited_is_brought_up_to_date(tmp_path):
    first = here.shrink(mocks.says_infeasible, tmp_path, read(EQUALITY))
    (first.folder / "notes.txt").write_text("mine")
    again = here.shrink(mocks.says_infeasible, tmp_path, read(EQUALITY.replace("5", "6")))
    assert (again.folder, again.is_edited) == (first.folder, False)
    assert read(first.folder / "original.json").rows[0].upper == 6
    assert (first.folder / "notes.txt").read_text() == "mine"


def test_a_smaller_duplicate_takes_over_the_folder_and_its_name(tmp_path):
    def solver(c, **problem):
        return {"status": 2} if len(c) in (1, 6) else mocks.milp(c, **problem)

    sizes = {}

    def note_the_folders(cases, note):
        for path in tmp_path.glob("*/model.json"):
            sizes.setdefault(path.parent, set()).add(len(read(path).variables))

    campaign = here.campaign(solver, tmp_path, report=note_the_folders)
    campaign.shrinks = 0
    for text in ("min a + b + c + d + e + f\nst\nend", "min a\nst\nend"):
        campaign.shrink(here.Problem(here.editable(read(text)), {}))
        note_the_folders(0, "")
        campaign.shrinks = 2
    assert list(sizes.values()) == [{6, 1}]
    assert [*sizes] == [each.folder for each in campaign.findings] == [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    ("solver", "state", "code"),
    [
        ("says_infeasible", "fails", 1),
        ("milp", "fixed", 0),
        ("exits", "changed", 1),
        ("gives_up", "changed", 3),
    ],
)
def test_findings_of_each_version_replay(solver, state, code, command):
    for sample in SAMPLES:
        shutil.copytree(sample, f"corpus/<{sample.name}\x1b&")
    before = files_in("corpus")
    result = command("replay", "corpus", *mock(solver), "--json", "--junit", "out.xml")
    assert result.exit_code == code
    assert [(Path(each["finding"]).name, each["state"]) for each in result.json["results"]] == [
        (f"<{sample.name}\x1b&", state) for sample in SAMPLES
    ]
    suite = ElementTree.parse("out.xml").find("testsuite")
    counts = [suite.get(name) for name in ("tests", "failures", "errors")]
    assert counts == ["2", "2" if code == 1 else "0", "2" if code == 3 else "0"]
    assert len(suite.findall("testcase/*")) == (2 if code else 0)
    assert files_in("corpus") == before


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
def test_a_finding_replays_on_its_own_terms(version, command):
    Path("mine.lp").write_text("max x\nst\nbounds\nx <= 1\nend")
    solver = mock("is_a_little_off")
    found = command("shrink", "mine.lp", *solver, "--feasibility", 0, "--json").json
    if version == 1:
        record = Path(found["file"]).with_name("finding.json")
        content = json.loads(record.read_text())
        record.write_text(json.dumps({**content, "version": 1, "terms": None}))
    assert command("replay", "findings", *solver).stdout.startswith("fails")
    assert command("replay", "findings", *solver, "--feasibility", "1e-6").exit_code == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "expected the version 1 or 2"),
        ({"verdict": ["odd"]}, "expected a verdict"),
        ({"terms": {"speed": 1}}, "no term 'speed'"),
        ({"terms": {"timeout": "long"}}, "no term 'timeout'"),
        ({"options": 3}, "options must map"),
    ],
)
def test_a_damaged_finding_is_named(change, message, command):
    record = Path(shutil.copytree(SAMPLES[1], "old"), "finding.json")
    record.write_text(json.dumps(json.loads(record.read_text()) | change))
    result = command("replay", "old", *mock("milp"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert "old/finding.json" in result.stderr


@pytest.mark.slow
def test_a_campaign_with_only_known_faults_passes(command):
    words = (
        "fuzz",
        "--solver",
        "tests.fuzzing.planted:has_two_parts",
        *SMALL,
        "--family",
        "free_variables",
        "--cases",
        12,
    )
    words += ("--vary", "free=1,0", "--option", "fixed=0", "--json")
    [finding] = command(*words).json["findings"]
    assert (finding["blame"], finding["options"]) == (["free=0"], {})
    shutil.copytree(SAMPLES[0], "findings/mended")
    result = command(*words, "--seed", 1, "--known", "findings", "--out", "new")
    assert (result.exit_code, result.json["findings"], [*Path("new").iterdir()]) == (0, [], [])
    assert [each["finding"] for each in result.json["known"]] == [str(Path(finding["file"]).parent)]


@pytest.mark.slow
def test_a_finding_says_which_files_fail_through_the_solvers_reader(command):
    """A small infinity makes HiGHS wrong on purpose, by either way in."""
    pytest.importorskip("highspy")
    Path("mine.lp").write_text("max x\nst\nbounds\nx <= 2e15\nend")
    solver = ("--solver", "highs", "--python", sys.executable)
    options = ("--option", "infinite_bound=1e15")
    finding = command("shrink", "mine.lp", *solver, *options, "--json").json
    assert finding["readers"] == {"model.lp": True, "model.mps": True}
    assert finding["settings"].items() >= {"mip_rel_gap": 0, "infinite_bound": 1e15}.items()
    assert "HiGHS" in Path(finding["log"]).read_text()
    result = command("replay", "findings", *solver, "--option", "infinite_bound=1e20")
    assert (result.exit_code, result.stdout.split()[0]) == (0, "fixed")


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_finding_that_is_shrunk_again_keeps_its_name_and_history(is_edited, tmp_path):
    first = here.campaign(mocks.says_infeasible, tmp_path, shrinks=0)
    first.fuzz(here.small_models(4, 3, feasible=True), cases=1)
    folder = first.findings[0].folder.rename(tmp_path / "ticket #12")
    if is_edited:
        (folder / "report.md").write_text("Mine.")
    before, [saved] = files_in(tmp_path), read_saved(str(folder))
    problem = here.Problem(saved.editable(), {})
    again = here.campaign(mocks.says_infeasible, tmp_path).shrink(problem, saved)
    assert len(read(again.paths["file"]).variables) == 1 < len(saved.model.variables)
    assert (again.folder != folder, again.seed, again.cases) == (is_edited, 0, [0])
    assert (again.folder / "original.json").read_bytes() == before[str(folder / "original.json")]
    assert (files_in(tmp_path).items() >= before.items()) == is_edited
    [test] = again.folder.glob("test_*.py")
    assert test.stem in runpy.run_path(str(test))
