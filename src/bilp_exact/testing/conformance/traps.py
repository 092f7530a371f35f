"""Fixed models, each the smallest that shows one classic mistake."""


def _lp(
    objective: str, *rows: str, bounds: str = "", integers: str = "", binaries: str = ""
) -> str:
    """CPLEX LP. The `bounds` are separated by commas."""
    sections = ["Bounds", *bounds.split(","), "Generals", integers, "Binaries", binaries]
    return "\n".join([objective, "Subject To", *rows, *sections, "End"])


TRAPS = {
    "no_rows": _lp("min x - y", binaries="x y"),
    "no_objective": _lp("min 0 x", "x + y = 1", binaries="x y"),
    "objective_constant": _lp("max 2 x + 7", "x <= 1", binaries="x"),
    "greedy_knapsack": _lp("max 7 x + 5 y + 5 z", "4 x + 3 y + 3 z <= 6", binaries="x y z"),
    "odd_cycle": _lp("max x + y + z", "x + y <= 1", "y + z <= 1", "x + z <= 1", binaries="x y z"),
    "odd_partition": _lp("min x", "x + y = 1", "y + z = 1", "x + z = 1", binaries="x y z"),
    "parity": _lp("min x", "2 x - 2 y = 1", bounds="x <= 9, y <= 9", integers="x y"),
    "empty_row_that_holds": _lp("max x", "0 x <= 1", binaries="x"),
    "empty_row_that_fails": _lp("max x", "0 x >= 1", binaries="x"),
    "negative_upper_bound": _lp("max x", bounds="-5 <= x <= -1.5", integers="x"),
    "positive_lower_bound": _lp("min x", bounds="1.25 <= x <= 5", integers="x"),
    "no_integer_between_bounds": _lp("min x", bounds="0.25 <= x <= 0.75", integers="x"),
    "integer_with_two_values": _lp("max x", bounds="2 <= x <= 3", integers="x"),
    "integer_with_no_upper_bound": _lp("max x", "2 x <= 9", integers="x"),
    "free_integer": _lp("min x", "2 x >= -7", bounds="x free", integers="x"),
    "free_continuous": _lp("min x", "x + y >= -2", bounds="x free, y <= 1"),
    "fixed_with_a_cost": _lp("min 3 x + y", "x + y >= 3", bounds="x = 2, y <= 5"),
    "singleton_row_with_a_sign": _lp("min x", "-2 x <= -3", bounds="x <= 9", integers="x"),
    "singleton_row_below_zero": _lp("max x", "2 x <= -3", bounds="-9 <= x <= 9", integers="x"),
    "range_from_below": _lp("min x + y", "1 <= x + y <= 2", binaries="x y"),
    "range_from_above": _lp("max x + y + z", "1 <= x + y + z <= 2", binaries="x y z"),
    "duplicate_rows": _lp("max x + y", "x + y <= 2", "x + y <= 1", binaries="x y"),
    "opposite_rows": _lp("min x + y", "x + y <= 2", "-2 x - 2 y <= -2", binaries="x y"),
    "dependent_equalities": _lp("min x", "x + y = 1", "2 x + 2 y = 4", binaries="x y"),
    "duplicate_columns": _lp("max x + y", "x + y <= 2", binaries="x y"),
    "dominated_but_needed": _lp("min x + 2 y", "2 x + y >= 3", binaries="x y"),
    "equality_locks_both_ways": _lp("min x + y", "x + y = 1", binaries="x y"),
    "divisor_with_a_continuous": _lp("max x + y", "2 x + 2 y <= 3", bounds="y <= 1", binaries="x"),
    "integer_slack": _lp("max x", "x + 2 y = 2", binaries="x y"),
    "forcing_row": _lp("min x + y", "x + y >= 2", binaries="x y"),
    "big_m": _lp("max x - 2 y", "x - 100000 y <= 0", bounds="x <= 5", binaries="y"),
    "tiny_coefficient": _lp(
        "max y", "y - 9.5367431640625e-7 x <= 0", bounds="x <= 2097152", binaries="y"
    ),
    "near_tie": _lp("max 1000 x + 1001 y + 999 z", "x + y + z <= 1", binaries="x y z"),
    "unbounded_column": _lp("max x", "y <= 1", binaries="y"),
    "unbounded_pair": _lp("max x + y", "x - y = 1", integers="x"),
    "unbounded_relaxation_only": _lp("max x", "2 y + 2 z = 1", binaries="y z"),
    "beale_cycling": _lp(
        "min -0.75 w + 20 x - 0.5 y + 6 z",
        "0.25 w - 8 x - y + 9 z <= 0",
        "0.5 w - 12 x - 0.5 y + 3 z <= 0",
        "y <= 1",
    ),
}
