"""The sizes past which enumeration refuses a model."""

from bilp_exact.model import TooLargeError

MAX_VARIABLES = 200
MAX_ROWS = 5_000
MAX_POINTS = 2**24
MAX_ROWS_MADE = 2_000


def too_large(limit: int, things: str) -> TooLargeError:
    """The refusal, for the caller to raise."""
    return TooLargeError(
        f"enumeration stops at {limit:,} {things}, and this model is past that limit: "
        "use another method"
    )
