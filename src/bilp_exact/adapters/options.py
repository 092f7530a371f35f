"""A solver's own options, as users spell them: NAME=VALUE."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from types import MappingProxyType
from typing import TypeAlias

from bilp_exact.model import ModelError
from bilp_exact.model.numbers import quoted

Value: TypeAlias = bool | int | float | str
Options: TypeAlias = Mapping[str, Value]

NO_OPTIONS: Options = MappingProxyType({})

_TRUTHS = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


class OptionError(ModelError):
    """The solver has no such option, or the option has no such value."""


def parse_options(settings: Iterable[str]) -> dict[str, Value]:
    """The options that a command line gives. Of two with one name, the later counts.

    >>> parse_options(["presolve=off", "seed=3", "gap=1e-9", "lp/scaling=false"])
    {'presolve': 'off', 'seed': 3, 'gap': 1e-09, 'lp/scaling': False}
    """
    options: dict[str, Value] = {}
    for setting in settings:
        name, has_value, text = (part.strip() for part in setting.partition("="))
        if not (name and has_value):
            raise OptionError(f"an option is written NAME=VALUE, not {quoted(setting)}")
        options[name] = _value(text)
    return options


def parse_variations(settings: Iterable[str]) -> dict[str, list[Value]]:
    """The options to vary that a command line gives, each with its values.

    >>> parse_variations(["cuts=0,3", "pricing=devex", "cuts=off"])
    {'cuts': [0, 3, 'off'], 'pricing': ['devex']}
    """
    variations: dict[str, list[Value]] = {}
    for setting in settings:
        name, _, values = setting.partition("=")
        texts = [text.strip() for text in values.split(",")]
        if not (name.strip() and all(texts)):
            raise OptionError(f"an option to vary is written NAME=A,B, not {quoted(setting)}")
        variations.setdefault(name.strip(), []).extend(map(_value, texts))
    return variations


def _value(text: str) -> Value:
    if text.lower() in ("true", "false"):
        return _TRUTHS[text.lower()]
    if re.fullmatch(r"[-+]?[0-9]{1,30}", text):
        return int(text)
    is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", text)
    return float(text) if is_number else text


def checked_options(options: object) -> dict[str, Value]:
    """The options that a program gives."""
    if options is None:
        return {}
    if not isinstance(options, Mapping):
        raise OptionError(f"options must map names to values; found {quoted(repr(options))}")
    for name, value in options.items():
        if not (isinstance(name, str) and isinstance(value, bool | int | float | str)):
            raise OptionError(
                "an option is a name with a bool, a number or a string; "
                f"found {quoted(repr(name))} with {quoted(repr(value))}"
            )
    return dict(options)


def value_text(value: Value) -> str:
    """A value as a user would type it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def option_texts(options: Options) -> list[str]:
    """The options as NAME=VALUE, which `parse_options` reads back.

    >>> option_texts({"presolve": "off", "symmetry": False})
    ['presolve=off', 'symmetry=false']
    """
    return [f"{name}={value_text(value)}" for name, value in options.items()]


def flag_words(dash: str, options: Options) -> list[str]:
    """The options as words of a command, where a flag is given with the value true.

    >>> flag_words("--", {"dual": True, "cuts": False, "tmlim": 5})
    ['--dual', '--tmlim', '5']
    """
    given = ((dash + name, value) for name, value in options.items() if value is not False)
    return [word for name, x in given for word in ([name] if x is True else [name, str(x)])]


def converted(name: str, value: Value, kind: type) -> Value:
    """`value` as the `kind` that the solver keeps the option `name` in."""
    if kind is object:
        return value
    text = value_text(int(value) if kind is int and isinstance(value, bool) else value)
    try:
        result: Value = _TRUTHS[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        raise refused(name, value, f"it takes {_KINDS[kind]}") from None
    return result


def refused(name: str, value: Value, why: str = "") -> OptionError:
    message = f"the option {quoted(name)} cannot be {quoted(value_text(value))}"
    return OptionError(f"{message}: {why}" if why else message)


def unknown(solver: str, name: str, known: Iterable[str] = ()) -> OptionError:
    hints = "".join(f"; did you mean {near!r}?" for near in get_close_matches(name, [*known], 1))
    return OptionError(f"{solver} has no option {quoted(name)}{hints}")
