"""bilp-exact beside other solvers, in one run: ``python -m benchmarks --help``."""
