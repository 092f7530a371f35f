"""Models to report on, and a page as a tree of elements."""

from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

from bilp_exact import Model, read, report

POLYGON = Path(__file__).parents[2] / "examples" / "polygon.lp"
MARKUP = ["<b>x</b>", '"><img src=x onerror="document.title=1"></svg><script>']


def polygon():
    return read(POLYGON)


def workshop():
    """Two general integers. The rows give tables three digits and chairs two."""
    model = Model("workshop")
    tables, chairs = model.integer("tables"), model.integer("chairs")
    model.add(6 * tables + 4 * chairs <= 25, "wood")
    model.add(2 * tables + 4 * chairs <= 13, "work")
    model.maximize(5 * tables + 4 * chairs)
    return model


def with_markup():
    model = Model("</title><i>model</i>")
    x, y = map(model.binary, MARKUP)
    model.add(2 * x + 4 * y <= 5, "<u>row</u> &amp;")
    model.maximize(2 * x + 3 * y)
    return model


def odd_sum(size):
    """Infeasible, which takes very many iterations to show."""
    model = Model()
    model.add(sum(model.binary(f"x{j}") for j in range(size)) == size // 2 + Fraction(1, 2))
    return model


def parse(markup):
    """Strictly, as XML: a tag that is left open is an error."""
    return ElementTree.fromstring(markup)


def reported(folder, model, run=report.solve, **options):
    """The result, and the body of its page."""
    result = run(model, folder / "run.html", **options)
    page = (folder / "run.html").read_text("utf-8")
    return result, parse(page[page.index("<body>") : page.index("</html>")])


def text(element):
    return "".join(element.itertext())


def part(page, key):
    return page.find(f".//*[@id='{key}']")


def styled(element, style):
    return [e for e in element.iter() if style in e.get("class", "").split()]


def lines(element, style=None):
    rows = styled(element, style) if style else element.findall(".//tbody/tr")
    return [[text(cell) for cell in row] for row in rows]
