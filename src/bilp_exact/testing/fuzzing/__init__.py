"""Campaigns against a solver: try many models, then shrink, group and save the failures."""
