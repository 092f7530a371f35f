"""How a line of MPS falls into fields. The two layouts differ only if a name holds a space."""

import re

from bilp_exact.formats.source import numbered_lines

ONE_LINERS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME"}

# CPLEX lets a line's only number run on past its field.
_FIXED_LINE = re.compile(
    r" (..) (.{8})  (.{8})  (?:(\$.*)|(.{14}) (?:(\$.*)|(.{8})  (.*))|( *+[-+.0-9]\S*+) *+$)"
)


def survey(text: str) -> tuple[int | None, int | None]:
    """The first line with a space inside a fixed field, and the first to leave those columns."""
    found, in_data = None, False
    for number, line in numbered_lines(text):
        if not line[0].isspace():
            if line[:6].upper() == "ENDATA":
                break
            in_data = in_data if line[0] in "*$" else line.split()[0].upper() not in ONE_LINERS
        elif in_data and not _is_free_anyway(line):
            if not (match := _FIXED_LINE.match(line.ljust(49))):
                return found, number
            if not found and any(" " in f.strip() for f in match.group(2, 3, 5, 7) if f):
                is_name = any(" " in f and f[0] != "$" for f in fixed_fields(line))
                found = number if is_name else None
    return found, None


def _is_free_anyway(line: str) -> bool:
    return "'MARKER'" in line.upper() or line.lstrip()[:2] in ("* ", "$ ")


def fixed_fields(line: str) -> list[str]:
    """The fields of a line in the fixed layout."""
    match = None if _is_free_anyway(line) else _FIXED_LINE.match(line.ljust(49))
    if not match:
        return line.split()
    *fields, rest, long_number = match.groups("")
    return [text.strip() for text in fields if text.strip()] + (rest + long_number).split()
