"""MPS, free and fixed.

`layout` splits a line into fields. `reader` reads the sections, and leaves BOUNDS to `bounds` and
the special ordered sets to `sets`.
"""
