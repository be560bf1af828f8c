"""Reads a finished plan, and gives all that the loader says: no message can differ from it.

`refusals` are the errors. `account` has a line per method, and `messages` each cause once, with
`shared_genes` for the genes that count in several families.
"""
