"""Where the nodes of a drawn tree go. Drawn trees are small: larger ones are pruned first."""

from collections.abc import Sequence

from plr_tool.model.tree import Tree

Children = Sequence[Sequence[int]]


def top_to_bottom(children: Children) -> list[int]:
    """Every node once, each between its children, so that the row to its right is free."""
    order, waiting = [], [(len(children) - 1, False)]
    while waiting:
        node, opened = waiting.pop()
        if opened or not children[node]:
            order.append(node)
            continue
        below, half = [(child, False) for child in children[node]], len(children[node]) // 2
        waiting += reversed([*below[:half], (node, True), *below[half:]])
    return order


def heights(tree: Tree) -> list[int]:
    """Edges from each node down to its farthest leaf."""
    height = [0] * tree.size
    for node, up in enumerate(tree.parent[:-1].tolist()):
        height[up] = max(height[up], height[node] + 1)
    return height
