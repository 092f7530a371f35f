"""What can go wrong. A caller's mistake is a `BilpError`; a fault of ours is not."""


class BilpError(Exception):
    """The input cannot be used. The message says why."""


class ModelError(BilpError, ValueError):
    """A model, a number or an option is not valid, or the chosen method cannot take it."""


class TooLargeError(ModelError):
    """The input is past one of the documented size limits."""


class NoBigMError(ModelError):
    """A logical constraint cannot be made linear, for want of a bound."""


class ReadError(BilpError, ValueError):
    """A file cannot be read. `line` counts from 1, and is None where no one line is to blame."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file, self.line, self.cause = file, line, cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class WriteError(BilpError):
    """A file cannot be written, or its format cannot hold the model."""


class ReadWarning(UserWarning):
    """A file was read in a way that some other solvers do not share."""


class InternalError(RuntimeError):
    """One of our checks on our own work failed, so no answer is given."""
