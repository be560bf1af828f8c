"""Distances between reconciliations that share their genes and their species tree."""
