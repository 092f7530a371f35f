"""The ways in which the check of a trace can end."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True, repr=False)
class TraceCheck:
    """Whether a trace is right, or else its first fault. It is true exactly when it is `valid`.

    `steps` counts the steps that passed. `run` and `iteration` count from 0, and are None where
    the fault is in the trace's model or in its result.
    """

    valid: bool
    steps: int
    reason: str | None = None
    run: int | None = None
    iteration: int | None = None
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        """What `check-trace --json` prints."""
        return {"version": 1} | asdict(self)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: {self.steps:,} step{'' if self.steps == 1 else 's'}"
        step = "" if self.run is None else f" at run {self.run}, iteration {self.iteration}"
        line = "" if self.line is None else f" (line {self.line})"
        return f"wrong{step}{line}: {self.reason}"

    def __repr__(self) -> str:
        return f"<TraceCheck: {self}>"


class Wrong(Exception):
    """Ends a check. `path` holds the keys and indices that lead to the fault in the document."""

    def __init__(self, reason: str, *path: Any) -> None:
        super().__init__(reason)
        self.reason, self.path = reason, path
