"""Every switch and budget of branch and cut. None of them can change an optimum."""

from typing import NamedTuple


class Settings(NamedTuple):
    """The techniques that a run uses, and how much work each may take.

    Users choose only `guide` and `symmetry`. Tests use the others to force a technique on a tiny
    model, and the benchmark to measure a run without it.
    """

    guide: str = "auto"  # Or "highs", or "none".
    symmetry: str = "auto"  # Or "on", or "off".

    # The order of a run.
    node_limit: int | None = None  # The run stops with the status `limit` after so many.
    plain_nodes: int = 200  # For a tiny model, before any technique starts.
    first_nodes: int = 100  # Before the cuts. Each later turn has three times as many.
    first_work: int = 60_000  # Large LPs get fewer nodes before the cuts.

    # At the root.
    bound_tightening: bool = True
    coefficient_tightening: bool = True
    probing: bool = True
    separators: frozenset[str] | None = None  # Their names, or None for all.
    cutoff_rows: bool = True
    cut_rounds: int = 60

    # In the tree.
    propagation: bool = True  # Of rows, to integers. The next four need it.
    continuous_propagation: bool = True
    cutoff_propagation: bool = True
    conflict_analysis: bool = True
    dual_proofs: bool = True  # Conflict analysis for nodes that an LP has closed.
    nogood_size: int = 30
    learning_work: int = 15_000  # The least that conflict-driven search gets, or 0 for none at all.
    reduced_cost_fixing: bool = True
    reliability_branching: bool = True
    lattice_branching: bool = True
    nodes_between_cuts: int = 5
    endless_branches: int = 50_000  # On integers that lack a bound, in a run with no time limit.
    bytes_for_lps: int = 100_000_000  # Of the open nodes that keep theirs.
    bytes_for_nodes: int = 300_000_000  # Beyond these, the search goes depth first.

    # Looking for points.
    guide_search: bool = True
    diving: bool = True
    rins: bool = True
