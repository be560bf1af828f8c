"""Which species a file's labels and gene names mean.

A program names ancestors by a `numbering`. `binding` makes one reading of a history in one species
tree, with `genes` for its leaves and `clashes` for names that two nodes bear. `evidence` weighs a
reading, and `placement` chooses among them. `spelling` matches names that inputs write differently,
and `renaming` applies the user's new ones.
"""
