"""One reconciliation per family, with how far each of its nodes can be trusted.

`family` is the job. It lets `inputs` join the methods' samples in one graph, takes the median of
`measures.median`, lets `branches` add what lies between its nodes, and `doubts` find the rivals of
the weak ones. `results` writes the trees and the table of all families.
"""
