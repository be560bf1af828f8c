"""Newick and NHX text: one scanner with no limit of recursion, and the way back to text."""

from plr_tool.io.newick import (
    Newick,
    length_text,
    quote,
    render,
    render_species,
    scan,
    scan_one,
    species_tree_at,
    starts_with_tree,
    trees_in,
)

__all__ = [
    "Newick",
    "length_text",
    "quote",
    "render",
    "render_species",
    "scan",
    "scan_one",
    "species_tree_at",
    "starts_with_tree",
    "trees_in",
]
