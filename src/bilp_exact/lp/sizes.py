"""What counts as a small model: one that is solved before a guide could be loaded."""

FEW_INTEGERS = 16


def is_small(rows: int, columns: int) -> bool:
    """Whether one LP of this size is."""
    return (rows + 1) * columns <= 4_000


def is_tiny(rows: int, columns: int, integers: int) -> bool:
    """Whether the whole search is likely to be."""
    return is_small(rows, columns if integers <= FEW_INTEGERS else 4 * columns)
