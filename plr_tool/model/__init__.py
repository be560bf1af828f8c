"""Trees as immutable postorder arrays.

A reader makes a `History`, whose `naming` says how its species labels can be read. Once it is
placed in a `SpeciesTree`, `reconciliation.reduce` makes the paper's `Reconciliation` of it.
`matching` carries nodes from one species tree to another, `validation` checks the paper's
conditions, and `completion` adds the losses and recipients that a file leaves implied.
`graph` holds all the samples of a family at once.
"""
