"""The certificate of unboundedness."""

import gzip
import json

import pytest

from bilp_exact import Model, ReadError

N = {"name": "n", "integer": True, "lower": "0", "upper": None}
Z = {"name": "z", "integer": False, "lower": None, "upper": "1/2"}
ROW = {"name": "link", "terms": {"n": "1", "z": "2"}, "lower": "1", "upper": "3"}


def ray(**changes):
    document = {
        "format": "bilp-exact-ray",
        "version": 1,
        "sense": "max",
        "variables": [N, Z],
        "objective": {"n": "3/2"},
        "constant": "4",
        "rows": [ROW],
        "point": {"n": "1"},
        "ray": {"n": "1", "z": "-1/2"},
    }
    return json.dumps(document | changes, indent=1)


def model():
    model = Model()
    n, z = model.integer("n"), model.continuous("z", None, "1/2")
    model.add(n + 2 * z, lower=1, upper=3)
    model.maximize(1.5 * n + 4)
    return model


@pytest.mark.parametrize(
    "text",
    [
        ray(),
        ray(variables=[Z, N]),
        ray(sense="min", objective={"n": -1.5}, constant=-4),
        gzip.compress(ray().encode()),
        ("\n " + ray()).encode("utf-16"),
    ],
    ids=["plain", "reordered", "negated", "gzip", "utf-16"],
)
def test_a_point_and_a_ray_prove_unboundedness(check, text):
    for result in check(text), check(text, model()):
        assert (result.kind, result.claim) == ("unbounded", "the problem is unbounded")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"point": {}}, "the point violates the lower side of row 'link'"),
        ({"point": {"n": "4"}}, "the point violates the upper side of row 'link'"),
        ({"point": {"z": "1"}}, "the point violates the upper bound of 'z'"),
        ({"point": {"n": "3/2"}}, "the point gives the integer 'n' 3/2"),
        ({"ray": {"n": "1/2", "z": "-1/4"}}, "the ray gives the integer 'n' 1/2"),
        ({"ray": {"n": "1"}}, "runs into the upper side of row 'link'"),
        ({"ray": {"n": "1", "z": "-1"}}, "runs into the lower side of row 'link'"),
        ({"ray": {"n": "-1", "z": "1/2"}, "sense": "min"}, "runs into the lower bound of 'n'"),
        ({"variables": [N | {"upper": "1e99"}, Z]}, "runs into the upper bound of 'n'"),
        ({"ray": {}}, "does not improve"),
        ({"objective": {"n": "1", "z": "2"}}, "does not improve"),
        ({"sense": "min"}, "does not improve"),
        ({"sense": []}, "the sense must be"),
        ({"ray": {"w": "1"}}, "'w' is not a variable"),
        ({"ray": None}, "the ray must be an object"),
        ({"ray": {"n": True}}, "must be a string"),
        ({"ray": {"n": float("inf")}}, "expected a number, found 'Infinity'"),
        ({"variables": [N, Z, N]}, "'n' is listed twice"),
        ({"variables": [N | {"integer": 0}, Z]}, "must be true or false"),
        ({"variables": [N | {"uper": "5"}, Z]}, "has the unknown key 'uper'"),
        ({"variables": [{"name": "n"}, Z]}, "lacks the key 'integer'"),
        ({"bounds": []}, "the certificate has the unknown key 'bounds'"),
        ({"rows": {}}, "the rows must be a list"),
        ({"rows": [7]}, "row 0 must be an object"),
    ],
)
def test_a_false_or_malformed_ray_is_refused(check, changes, reason):
    result = check(ray(**changes))
    assert (result.valid, result.line) == (False, None)
    assert reason in result.reason


def test_many_rows_are_not_deep_nesting(check):
    assert check(ray(rows=[ROW] * 200))


def test_a_key_may_not_be_repeated(check):
    assert "'rows' is repeated" in check(ray()[:-1] + ', "rows": []}').reason


@pytest.mark.parametrize(
    "changes",
    [
        {"rows": []},
        {"rows": [ROW | {"upper": None}]},
        {"variables": [N | {"integer": False}, Z]},
        {"variables": [N, Z | {"upper": None}]},
        {"objective": {"n": "1"}},
        {"constant": "0"},
    ],
)
def test_a_ray_of_another_problem_is_refused(check, changes):
    assert check(ray(**changes))
    assert "about another problem" in check(ray(**changes), model()).reason


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ray(version=2), "only version 1"),
        (ray(format="bilp-exact-model"), "not a certificate"),
        ('\n{"a": 1,\n oops', ":3: this is not JSON"),
        ('{"a":' + "[" * 100_000, "nested deeper than the limit"),
        (ray(constant="1e99999"), "past the limit"),
    ],
    ids=["version", "format", "syntax", "depth", "exponent"],
)
def test_other_json_cannot_be_read(check, text, cause):
    with pytest.raises(ReadError, match=cause):
        check(text)
