"""What a page says, held against the run itself."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, ModelError, WriteError, read, report, solve
from bilp_exact.testing.strategies import models
from tests.report.pages import (
    lines,
    odd_sum,
    part,
    polygon,
    reported,
    styled,
    text,
    workshop,
)

OPTIONS = [{}, {"search": "bisect"}, {"epsilon": "3/2"}, {"method": "branch"}]


def exact(shown):
    return Fraction(shown.replace("−", "-"))


def test_the_worked_example(tmp_path):
    _, page = reported(tmp_path, polygon())
    assert [text(part(page, key)) for key in ("status", "objective")] == ["optimal", "3"]
    assert lines(part(page, "iterations")) == [
        ["0", "1", "3/4", "cut 1 x + y ≤ 1"],
        ["1", "9/10", "1/10", "cut 2 x ≤ 0"],
        ["2", "0", "1", "feasible objective 3"],
        ["objective ≥ 4"],
        ["3", "none", "empty"],
    ]
    assert [text(mark) for mark in page.iter("mark")] == ["3/4", "9/10"]
    assert lines(part(page, "thresholds")) == [
        ["0", "any point", "3", "3"],
        ["1", "objective ≥ 4", "1", "nothing"],
    ]
    assert "The relaxation reaches 17/4." in text(part(page, "thresholds"))
    assert [text(cut.find("title")) for cut in styled(page, "removal")] == [
        "Cut 1 removes 1 of the 0-1 points",
        "Cut 2 removes 2 of the 0-1 points",
    ]
    assert lines(part(page, "answer")) == [["x", "0"], ["y", "1"]]
    assert [line[1:3] for line in lines(part(page, "counts"))] == [
        ["3", "22\xa0=\xa04"]
    ]  # 2 squared
    assert text(part(page, "eta")) == "x + η y"
    assert "a gap below ε = 1 proves the optimum" in text(part(page, "thresholds"))
    assert ["wall", "8 x − 2 y ≤ 7", "−2"] in lines(part(page, "model"))


@given(
    st.sampled_from([2, 2, 5]).flatmap(lambda n: models(max_variables=n, numbers="rational")),
    st.sampled_from(OPTIONS),
)
def test_a_page_tells_the_answer_and_does_not_change_it(tmp_path_factory, model, options):
    try:
        expected = solve(model, time_limit=0.25, **options)
    except ModelError:
        return  # The B-algorithm takes no unbounded integer.
    if expected.status == "limit":
        return
    result, page = reported(tmp_path_factory.getbasetemp(), model, **options)
    for field in "status", "method", "objective", "bound":
        assert getattr(result, field) == getattr(expected, field)
    assert text(part(page, "status")) == result.status
    if result.objective is not None and "≈" not in (shown := text(part(page, "objective"))):
        assert exact(shown) == result.objective
    assert (part(page, "plane") is not None) == (len(model.variables) == 2)
    if result.stats.get("booleans"):
        assert len(styled(page, "step")) == min(50, result.stats["iterations"])
    assert not any("nan" in value for e in page.iter() for value in e.attrib.values())


def test_general_integers_are_shown_by_their_digits_and_whole(tmp_path):
    _, page = reported(tmp_path, workshop())
    iterations = part(page, "iterations")
    assert [text(item) for item in styled(iterations, "expansions")[0]] == [
        "tables = 4 tables#2 + 2 tables#1 + tables#0",
        "chairs = 2 chairs#1 + chairs#0",
    ]
    assert [text(title) for title in iterations.iter("th")][-3:-1] == ["tables", "chairs"]
    assert lines(iterations)[0][1:-1] == ["1", "0", "0", "1/8", "0", "4", "1/4"]


def test_a_complemented_boolean_is_led_back(tmp_path):
    model = read("Minimize y \n Subject To \n 2 x + 3 y >= 2.5 \n Binary x y \n End")
    _, page = reported(tmp_path, model)
    iterations = part(page, "iterations")
    assert text(styled(iterations, "expansions")[0]) == "y = −~y + 1"
    assert [text(title) for title in iterations.iter("th")][1:-1] == ["~y", "x", "y"]
    assert lines(iterations)[0][1:-1] == ["5/6", "1", "1/6"]


def test_bisection_has_a_tree_for_each_run_that_meets_a_point(tmp_path):
    steps = []
    result, page = reported(tmp_path, workshop(), search="bisect", on_step=steps.append)
    assert len(lines(part(page, "thresholds"))) == result.stats["runs"] > 1
    runs = {step.run for step in steps if step.values}
    assert len(part(page, "tree").findall(".//svg")) == len(runs)
    assert len(styled(page, "removal")) == result.stats["cuts"]
    assert lines(part(page, "counts"))[0][0].startswith("Theorem 1")


def test_runs_have_the_numbers_of_the_trace_and_epsilon_is_shown(tmp_path):
    steps = []
    _, page = reported(tmp_path, workshop(), epsilon="3/2", on_step=steps.append)
    runs = sorted({step.run for step in steps})
    assert [int(line[0]) for line in lines(part(page, "thresholds"))] == runs
    headings = [line[0].partition(":")[0] for line in lines(page, "stage")]
    assert headings == [f"Run {run}" for run in runs]
    assert text(part(page, "epsilon")) == "3/2"
    assert text(part(page, "eta")).startswith("tables#2 + η tables#1 + η2 tables#0")


@pytest.mark.parametrize("others", [0, 1, 2])
@pytest.mark.parametrize("run", [report.solve, report.lexmax])
def test_logical_constraints_are_shown_as_rows(tmp_path, run, others):
    model = Model()
    x = model.semicontinuous("x", 4, 9)
    total = x + sum(model.binary(f"b{j}") for j in range(others))
    model.add(2 * total <= 7)
    model.maximize(total)
    result, page = reported(tmp_path, model, run)
    assert (result["x"], result.objective) == (0, others)
    assert "#on1" in text(part(page, "iterations"))
    assert "as rows and Booleans" in text(part(page, "model"))


def test_a_long_run_is_summarised(tmp_path):
    result, page = reported(tmp_path, odd_sum(11), method="b")
    iterations = result.stats["iterations"]
    assert iterations > 500
    assert (tmp_path / "run.html").stat().st_size < 100_000
    assert lines(page, "gap") == [[f"{iterations - 50:,} iterations left out"]]
    assert lines(page, "step")[-1][::2] == [f"{iterations - 1:,}", "empty"]
    assert sum(int(line[2]) for line in lines(part(page, "depths"))) == result.stats["cuts"]


def test_many_thresholds_are_sampled_down_to_the_last(tmp_path):
    model = Model()
    model.minimize(sum(2 ** (7 - j) * model.binary(f"x{j}") for j in range(8)))
    result, page = reported(tmp_path, model)
    table = lines(part(page, "thresholds"))
    assert result.stats["solutions"] == 256
    assert len(table) <= 13
    assert (table[0], table[-1]) == (
        ["0", "any point", "1", "255"],
        ["255", "objective ≤ 0", "1", "0"],
    )


def test_a_large_model_with_long_names_and_numbers_gives_a_small_page(tmp_path):
    model = Model()
    xs = [model.binary(f"{'long' * 500}{j}") for j in range(120)]
    for x in xs[:60]:
        model.add(2 * x + 2 * xs[-1 - x.index] <= 3)
    model.add(sum(xs) <= 10**5000)
    _, page = reported(tmp_path, model, report.lexmax)
    assert (tmp_path / "run.html").stat().st_size < 200_000
    assert ["and 11 more"] in lines(part(page, "model"))
    assert "left out" in text(part(page, "tree"))
    bits, fraction = lines(page, "step")[0][1].split(" ", 1)
    assert (bits, fraction[-8:]) == ("…" + "1" * 35, "60 = 1/2")


@pytest.mark.parametrize("method", ["branch", "enumerate"])
def test_other_methods_have_the_answer_and_the_polygon_but_no_cuts(tmp_path, method):
    result, page = reported(tmp_path, polygon(), method=method)
    assert result.method == method
    assert [section.get("id") for section in page.iter("section")] == [
        "plane",
        "answer",
        "counts",
        "model",
    ]


def test_a_page_does_not_ask_for_the_b_algorithm(tmp_path):
    model = Model()
    model.maximize(sum(model.binary(f"x{j}") for j in range(20)))
    assert reported(tmp_path, model)[0].method == "branch"
    assert reported(tmp_path, model, on_step=lambda step: None)[0].method == "b"


def test_an_unbounded_model_shows_its_ray(tmp_path):
    model = read("Maximize x + y \n Subject To \n 2 x - y <= 1 \n Binary x \n End")
    result, page = reported(tmp_path, model)
    assert text(part(page, "status")) == "unbounded"
    assert [exact(line[2]) for line in lines(part(page, "answer"))] == [*result.ray.values()]
    assert len(styled(page, "ray")) == 1


@pytest.mark.parametrize("run", [report.solve, report.lexmax])
@pytest.mark.parametrize("steps", [0, 3])
def test_a_stopped_run_has_a_page(tmp_path, run, steps):
    seen = []
    options = {"progress": lambda now: len(seen) >= steps} if steps else {"time_limit": 0}
    result, page = reported(tmp_path, odd_sum(30), run, on_step=seen.append, **options)
    assert result.status == text(part(page, "status")) == "limit"
    assert len(styled(page, "step")) == min(50, len(seen))
    assert part(page, "answer") is None


def test_lexmax_claims_no_optimum(tmp_path):
    _, page = reported(tmp_path, workshop(), report.lexmax, order=["chairs"], threshold=3)
    assert "with objective ≥ 3 has a lexicographically greater" in text(page.find("header"))
    _, page = reported(tmp_path, workshop(), report.lexmax, threshold=21)
    assert "There is no feasible point with objective ≥ 21." in text(page.find("header"))


@pytest.mark.parametrize("run", [report.solve, report.lexmax])
def test_an_empty_model_has_a_page(tmp_path, run):
    assert text(part(reported(tmp_path, Model(), run)[1], "objective")) == "0"


def test_a_bad_path_costs_no_run_and_a_failed_run_no_file(tmp_path):
    with pytest.raises(WriteError, match="cannot write"):
        report.solve(polygon(), tmp_path / "no" / "run.html", on_step=pytest.fail)
    (tmp_path / "run.html").write_text("before")
    for model, options in (polygon(), {"epsilon": 0}), ("polygon.lp", {}):
        with pytest.raises(ModelError):
            report.solve(model, tmp_path / "run.html", **options)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
