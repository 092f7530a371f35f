"""Reports as headless Chromium shows them. Only local files are opened."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from bilp_exact import report
from tests.report.pages import MARKUP, odd_sum, polygon, with_markup

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the PATH")

# Opens each report in a frame, measures it once it is laid out, and prints the findings.
VIEWER = """<!DOCTYPE html>
<iframe name="polygon" src="polygon.html" width="1100"></iframe>
<iframe name="markup" src="markup.html" width="1100"></iframe>
<iframe name="long" src="long.html" width="1100"></iframe>
<iframe name="phone" src="long.html" width="380"></iframe>
<script>
function look(view) {
  const page = view.document, all = (selector) => [...page.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  return {
    title: page.title,
    text: page.body.innerText,
    headings: all("h2").map((heading) => heading.innerText),
    names: all("var").map((name) => name.innerText),
    tags: all("*").map((element) => element.localName),
    cuts: all("#tree circle.cut").map(box),
    found: all("#tree circle.found").map(box),
    removed: all("#plane svg .removed").map(box),
    colours: ["circle.cut", "circle.found"].flatMap(all).map((e) => view.getComputedStyle(e).fill),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    requests: view.performance.getEntriesByType("resource").length,
  };
}
onload = () => {
  const views = Array.from(frames, (view) => [view.name, look(view)]);
  const findings = document.createElement("output");
  findings.textContent = JSON.stringify(Object.fromEntries(views));
  document.body.replaceChildren(findings);
};
</script>"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    report.solve(polygon(), folder / "polygon.html", title="Polygon")
    report.solve(with_markup(), folder / "markup.html")
    report.lexmax(odd_sum(8), folder / "long.html")
    (folder / "viewer.html").write_text(VIEWER)
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [
        *(CHROMIUM, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *(["--no-sandbox"] if is_root else []),  # Chromium does not start as root without it.
        f"--user-data-dir={folder / 'profile'}",
        "--allow-file-access-from-files",
        *("--dump-dom", (folder / "viewer.html").as_uri()),
    ]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180)
    findings = re.search("<output>(.*)</output>", run.stdout, re.DOTALL)
    assert findings, run.stderr
    return json.loads(html.unescape(findings[1]))


def test_the_page_shows_the_run(seen):
    page = seen["polygon"]
    assert page["title"] == "Polygon: optimal"
    assert page["headings"] == [
        "In the plane",
        "The tree of prefixes",
        "The thresholds closing in",
        "The answer",
        "The work, against the theorems",
        "Iterates and cuts",
        "The tableaux",
        "The model",
    ]
    for words in "cut 1 x + y ≤ 1", "cut 2 x ≤ 0", "objective ≥ 4", "maximize 2 x + 3 y":
        assert words in page["text"]


def test_the_pictures_are_drawn(seen):
    page = seen["polygon"]
    (first, second), (point,) = page["cuts"], page["found"]
    assert first["x"] < second["x"] < point["x"]
    assert second["y"] < first["y"] < point["y"]
    assert [min(shape["width"], shape["height"]) > 50 for shape in page["removed"]] == [True, True]
    assert len(set(page["colours"]) - {"rgb(0, 0, 0)"}) == 2


def test_names_stay_text(seen):
    page = seen["markup"]
    assert page["title"] == "</title><i>model</i>: optimal"
    assert set(page["names"]) == set(MARKUP)
    assert "<u>row</u> &amp;" in page["text"]
    assert not set(page["tags"]) & {"img", "script", "u"}


def test_no_cut_of_a_long_run_hides_another(seen):
    cuts = seen["long"]["cuts"]
    assert len(cuts) == 40
    for k, one in enumerate(cuts):
        for other in cuts[:k]:
            assert max(abs(one["x"] - other["x"]), abs(one["y"] - other["y"])) >= one["width"]


def test_every_page_fits_its_window_and_loads_nothing(seen):
    assert {name: (page["overflow"], page["requests"]) for name, page in seen.items()} == (
        dict.fromkeys(["polygon", "markup", "long", "phone"], (0, 0))
    )
