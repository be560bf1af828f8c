"""`H=Y@donor@recipient`: GeneRax puts it on the splitting node, NOTUNG on the child that moved."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from plr_tool.kit import (
    TRANSFER,
    History,
    Source,
    quoted,
    tagged,
)
from plr_tool.kit.newick import Newick

Side = Literal["splitting", "child"]


def choice_hint(file: str) -> str:
    return (
        f"Say which with --from {quoted(file + '=generax', 200)} (on the splitting node) "
        f"or --from {quoted(file + '=notung-nhx', 200)} (on its child)."
    )


@dataclass(frozen=True)
class Marks:
    source: Source
    tree: Newick
    nodes: list[int]

    @classmethod
    def of(cls, source: Source, tree: Newick) -> "Marks":
        return cls(source, tree, tagged.says_yes(source, tree, "H").nonzero()[0].tolist())

    def _donor_node(self, node: int, side: Side) -> int:
        if side == "child":
            return self.tree.parent[node]
        return -1 if self.tree.is_leaf[node] else node

    def _recipient(self, node: int, side: Side) -> str | None:
        """What follows the donor in the tag: "" if it names no species, None if it is at odds."""
        donor = self._donor_node(node, side)
        if donor < 0:
            return None
        _, _, route = (self.tree.tags["H"][node] or "").partition("@")
        prefix = f"{self.tree.tag('S')[donor]}@"
        return route[len(prefix) :] if route.startswith(prefix) else None if route else ""

    def fit(self, side: Side) -> bool:
        return all(self._recipient(node, side) is not None for node in self.nodes)

    def side(self) -> Side | None:
        """The side that the tags alone tell; None if it takes the species tree."""
        splitting, child = self.fit("splitting"), self.fit("child")
        if not splitting and not child:
            self._misfit("splitting")
        # A child that moved is no longer in its donor, so a tag that names donors settles it.
        if splitting and (not child or any(self._recipient(n, "splitting") for n in self.nodes)):
            return "splitting"
        return None if splitting and self.nodes else "child"

    def _misfit(self, side: Side) -> None:
        node = next(node for node in self.nodes if self._recipient(node, side) is None)
        cause = f"the tag H={self.tree.tags['H'][node]} does not name the species it leaves from"
        raise tagged.tree_error(self.source, self.tree, node, cause)

    def apply(self, side: Side, event: NDArray[np.int32]) -> list[str | None] | None:
        """Mark the transfers in `event`, and return the recipient that each tag names."""
        if not self.nodes:
            return None
        if not self.fit(side):
            self._misfit(side)
        recipients: list[str | None] = [None] * len(event)
        for node in self.nodes:
            event[self._donor_node(node, side)] = TRANSFER
            recipients[node] = self._recipient(node, side)
        return recipients

    def settle(self, placed: History) -> History:
        """Tell the side from where the species lie."""
        marked, strays = np.array(self.nodes), tagged.strays(placed)
        parents = placed.parent[marked]
        splitting = np.isin(marked, placed.parent[strays]).all()
        if splitting == strays[marked].all():
            raise placed.origin.error(
                f"H=Y {'fits both' if splitting else 'fits neither of'} the ways to mark a "
                "transfer, and they give different results",
                placed.describe(self.nodes[0]),
                choice_hint(placed.origin.file),
            )
        return tagged.with_events(placed, marked if splitting else parents, TRANSFER)
