"""Pieces that several sections of the page are made of."""

from collections.abc import Iterable
from fractions import Fraction

from bilp_exact.methods.b_algorithm.steps import Cut
from bilp_exact.model import Model
from bilp_exact.model.display import Content, Html, linear, number, tag

Pixel = tuple[float, float]


def section(key: str, title: str, lead: Content, *content: Content, wide: bool = False) -> Html:
    heading = [tag("h2", title), tag("p", lead, class_="lead") if lead else None]
    return Html(tag("section", heading, content, id=key, class_="wide" if wide else None) + "\n")


def key(**meanings: str) -> Html:
    """A legend. Each keyword is the style of a swatch."""
    items = (tag("li", tag("i", class_=style), text) for style, text in meanings.items())
    return tag("ul", items, class_="key")


def bar(share: float) -> Html:
    return tag("div", tag("i", style=f"width:{100 * share:.1f}%"), class_="bar")


def cut_text(cut: Cut, most_terms: int = 16) -> Content:
    return [linear(list(cut.terms.items()), most=most_terms), f" ≤ {number(cut.upper)}"]


def demand(model: Model, threshold: Fraction) -> str:
    """What a threshold asks of the objective."""
    return f"objective {'≥' if model.sense == 'max' else '≤'} {number(threshold, 12)}"


def svg(width: float, height: float, description: str, *content: Content) -> Html:
    box = f"0 0 {width:.0f} {height:.0f}"
    return tag("svg", content, viewBox=box, width=round(width), role="img", aria_label=description)


def shape(kind: str, corners: Iterable[Pixel], style: str, *content: Content) -> Html:
    """A "polygon" or a "polyline"."""
    return tag(kind, content, points=" ".join(f"{x:.1f},{y:.1f}" for x, y in corners), class_=style)


def dot(at: Pixel, radius: float, style: str, *content: Content) -> Html:
    return tag("circle", content, cx=at[0], cy=at[1], r=radius, class_=style)


def label(at: Pixel, text: str, style: str | None = None) -> Html:
    """Text centred on `at`, unless its style is "start" or "end"."""
    return tag("text", text, x=at[0], y=at[1] + 4, class_=style)
