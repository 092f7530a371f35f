"""CBC, through its command."""

import re

from bilp_exact.adapters.adapter import Adapter, Profile
from bilp_exact.adapters.command import CommandAdapter, printed_by, stated_version
from bilp_exact.adapters.options import Options, Value, refused, unknown, value_text

# By default CBC takes only solutions that improve by 1e-5, which is more than our absolute gap,
# and lists only the values that are not 0.
_DEFAULTS: Options = {"increment": 0, "printingOptions": "all"}
_VARIATIONS: dict[str, list[Value]] = {
    "presolve": ["off", "more"],
    "preprocess": ["off", "equal", "aggregate"],
    "cuts": ["off", "root", "forceOn"],
    "heuristics": ["off"],
    "scaling": ["off", "geometric", "equilibrium"],
    "nodeStrategy": ["depth", "fewest"],
    "strongBranching": [0],
    "randomCbcSeed": [1, 2, 3],
}


def load(solver: str) -> Adapter:
    return CbcAdapter()


class CbcAdapter(CommandAdapter):
    def __init__(self) -> None:
        version = stated_version(["cbc", "-quit"], r"Version: (\S+)")
        super().__init__(
            ["cbc", "{model}", "{options}", "solve", "solution", "{solution}"],
            Profile(
                f"CBC {version}",
                _VARIATIONS,
                {"presolve": "off", "preprocess": "off"},
                {"heuristics": "off"},
            ),
        )

    def spelled(self, options: Options) -> list[str]:
        settings = {**_DEFAULTS, **options}.items()
        return [word for name, value in settings for word in (f"-{name}", value_text(value))]

    def probe(self, name: str, value: Value) -> None:
        """CBC goes on after a bad option, and says so only in its log."""
        if not name.isalnum():
            raise unknown("CBC", name)
        log = printed_by(["cbc", f"-{name}", value_text(value), "-quit"])
        if re.search(rf"(No match|Multiple matches|Short match) for {name}\b", log, re.IGNORECASE):
            raise unknown("CBC", name, _VARIATIONS)
        if re.search(r"No match for|Possible options|is illegal for|valid range is", log):
            raise refused(name, value)
