"""Logical constraints: their lowering to rows, and the implied bounds that it needs."""
