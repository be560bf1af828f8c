# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
"""The pass over a `Descent` that finds one gene's orthologs and paralogs."""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])


def partners(
    starts: Ints, child: Ints, gene: Ints, weight: Floats, genes: Ints, gene_count: cython.int
) -> np.ndarray:
    """A row for each of `genes`: for every gene, the summed weight of the nodes that join them."""
    result = np.zeros((genes.shape[0], gene_count))
    total: cython.double[:, ::1] = result
    has_gene: cython.uchar[::1] = np.empty(gene.shape[0], np.uint8)
    given: cython.double[::1] = np.empty(gene.shape[0])  # to each gene below the node
    row: cython.int
    node: cython.int
    edge: cython.int
    for row in range(genes.shape[0]):
        for node in range(gene.shape[0]):
            has_gene[node], given[node] = gene[node] == genes[row], 0
            for edge in range(starts[node], starts[node + 1]):
                has_gene[node] |= has_gene[child[edge]]
        for node in range(gene.shape[0] - 1, -1, -1):
            if has_gene[node]:
                given[node] = weight[node]
            elif gene[node] >= 0:
                total[row, gene[node]] += given[node]
            for edge in range(starts[node], starts[node + 1]):
                given[child[edge]] += given[node]
    return result
