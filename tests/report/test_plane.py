"""The drawing of a model with two variables, read back from its coordinates."""

from fractions import Fraction

import pytest

from bilp_exact import Model, read
from bilp_exact.report.polygon import box, clip, relaxation, window
from tests.report.pages import part, polygon, reported, styled, workshop


def frames(folder, model):
    """Each frame, and a function from an element of it to its points in the model's terms."""
    plane = part(reported(folder, model)[1], "plane")
    (left, right), (bottom, top) = window(model, [])
    (x0, y0), _, (x1, y1), _ = pixels(styled(plane, "paper")[0])

    def points(element):
        return {
            (
                round(left + (right - left) * (x - x0) / (x1 - x0), 2),
                round(bottom + (top - bottom) * (y - y0) / (y1 - y0), 2),
            )
            for x, y in pixels(element)
        }

    return plane.findall(".//svg"), points


def pixels(element):
    if element.tag == "circle":
        return [(float(element.get("cx")), float(element.get("cy")))]
    return [tuple(map(float, pair.split(","))) for pair in element.get("points").split()]


def test_the_polygon_and_what_each_cut_removes(tmp_path):
    (first, second, _, last, _), points = frames(tmp_path, polygon())
    corners = {(0.25, 0), (0.88, 0), (1, 0.5), (1, 0.75), (0.5, 1), (0, 1), (0, 0.25)}
    drawn = points(styled(first, "region")[0])
    assert {(0.88 if x == 0.87 else x, y) for x, y in drawn} == corners
    assert points(styled(first, "iterate")[0]) == {(1, 0.75)}
    assert points(styled(first, "removed")[0]) == {
        (0.9, 0.1),
        (1, 0.5),
        (1, 0.75),
        (0.5, 1),
        (0, 1),
    }
    assert [x + y for x, y in points(styled(first, "cut")[0])] == pytest.approx([1, 1], abs=0.011)
    assert max(points(styled(second, "region")[0])) == (0.9, 0.1)
    assert not styled(last, "region")


def test_a_cut_on_digits_is_a_box_round_its_integer_points(tmp_path):
    drawn, points = frames(tmp_path, workshop())
    boxes = [points(shape) for frame in drawn for shape in styled(frame, "removed")]
    grid = [(x, y) for x in range(5) for y in range(4)]
    assert [
        [(x, y) for x, y in grid if min(b)[0] < x < max(b)[0] and min(b)[1] < y < max(b)[1]]
        for b in boxes
    ] == [[(4, 2), (4, 3)], [(4, 1)], [(4, y) for y in range(4)], [(3, 2), (3, 3)]]


def test_a_cut_on_a_complement_is_turned_round(tmp_path):
    model = read("Minimize y \n Subject To \n 2 x + 3 y >= 2.5 \n Binary x y \n End")
    (first, *_), points = frames(tmp_path, model)
    assert {y for y, _ in points(styled(first, "cut")[0])} == {1}  # The file names y first.
    assert points(styled(first, "removed")[0]) == points(styled(first, "region")[0])


@pytest.mark.parametrize("scale", [1, 10**400, Fraction(1, 10**400)])
def test_the_view_holds_a_far_vertex_of_an_open_polygon(scale):
    model = Model()
    x, y = model.continuous("x", None), model.continuous("y", None)
    model.add(1000 * y >= 999 * x + 1000 * scale)
    model.add(y <= x)
    assert (1000 * scale, 1000 * scale) in clip(box(*window(model, [])), relaxation(model))
