"""The ways to solve a model: the paper's B-algorithm, branch and cut, and enumeration."""
