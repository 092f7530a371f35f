"""What a caller may ask of generated models."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from bilp_exact.fuzzing.generation.palettes import PALETTES
from bilp_exact.model import ModelError

KINDS = ("binary", "integer", "continuous")


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """The limits on generated models. The strategy `models` says what each means."""

    max_variables: int
    max_rows: int
    kinds: tuple[str, ...]
    numbers: str
    families: tuple[str, ...]
    bounded: bool
    feasible: bool

    def __post_init__(self) -> None:
        for name, least in (("max_variables", 1), ("max_rows", 0)):
            size = getattr(self, name)
            if type(size) is not int or size < least:
                raise ModelError(f"{name} must be an integer of at least {least}, not {size!r}")
        chosen("numbers", [self.numbers], PALETTES)


def chosen(
    option: str, names: str | Iterable[str] | None, known: Collection[str]
) -> tuple[str, ...]:
    """The `names`, checked and put in the order of `known`. None means all of them."""
    if names is None:
        return tuple(known)
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    unknown = [name for name in listed if not isinstance(name, str) or name not in known]
    if unknown or not listed:
        found = repr(unknown[0]) if unknown else "nothing"
        raise ModelError(f"{option} must be among {', '.join(known)}; found {found}")
    return tuple(name for name in known if name in listed)
