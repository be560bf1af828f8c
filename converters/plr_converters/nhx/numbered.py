"""For NHX whose species are numbers that depend on the order of children in the species tree.

These programs map by LCA, so a reading that puts any node elsewhere is contradicted.
"""

from plr_tool.kit import Naming
from plr_tool.kit.numbering import Scheme, by_label


def numbered_by(scheme: Scheme) -> Naming:
    return Naming(
        (scheme, by_label),
        exact=True,
        parsimonious=True,
        tree_file="the species tree file that the program was given, with its order of children,",
    )
