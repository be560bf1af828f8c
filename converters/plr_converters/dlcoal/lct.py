"""DLCpar's labelled coalescent tree (LCT), from which the locus tree is built.

Each node of the coalescent tree has a site: a species and a locus. A branch that changes locus is
a duplication, and the .order file tells in which order those of one site happened.
"""

from collections.abc import Iterator, Mapping

from plr_converters.dlcoal import common
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    Format,
    History,
    HistoryBuilder,
    InputError,
    Source,
    newick,
    quoted,
    tables,
)

_Site = tuple[str, str]
_Orders = dict[_Site, list[str]]


def _recognise(source: Source) -> bool:
    named = source.path is not None and ".recon" in source.path.suffixes
    if not (named or source.head.startswith("# Solution")):
        return False
    cells = common.first_row(source)
    return len(cells) == 3 and cells[2].isdigit()


def _triples(source: Source, rows: list[tables.Row]) -> Iterator[list[str]]:
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        if len(cells) != 3:
            raise row.error(source, f"the row has {len(cells)} cells, not 3")
        yield cells


def _orders(source: Source) -> list[_Orders]:
    return [
        {(species, locus): nodes.split(",") for species, locus, nodes in _triples(source, rows)}
        for rows in common.solutions(source)
    ]


def _missing(source: Source, extension: str) -> InputError:
    return source.error(
        f"{common.stem(source)}.{extension}, which is part of this result, is not beside it",
        hint="Give the run's whole folder.",
    )


def _read(source: Source) -> Iterator[History]:
    solutions = common.solutions(source)
    trees = common.trees_of(source, len(solutions))
    if trees is None:
        raise _missing(source, "tree")
    naming = common.naming(source)
    for number, (rows, tree) in enumerate(zip(solutions, trees, strict=True)):
        sites = {name: (species, locus) for name, species, locus in _triples(source, rows)}
        if len(sites) != len(rows) or sorted(sites) != sorted(tree.names):
            raise source.error(f"its rows are not the nodes of its tree: {common.MISMATCH}")
        builder = _locus_tree(source, tree, sites, _daughters(source, number, tree, sites))
        history = builder.build(naming=naming, origin=source.origin())
        yield history.select(*history.prune(history.event == EXTANT))


def _daughters(
    source: Source, solution: int, tree: newick.Newick, sites: Mapping[str, _Site]
) -> dict[_Site, list[_Site]]:
    """The sites that arise from each by duplication, oldest first."""
    born: dict[_Site, set[str]] = {}
    for name, up in zip(tree.names[:-1], tree.parent, strict=False):
        (species, locus), mother = sites[name], sites[tree.names[up]][1]
        if locus != mother:
            born.setdefault((species, mother), set()).add(name)
    if not born:
        return {}  # the .order file is then empty
    orders = source.companion(_orders, f"{common.stem(source)}.order")
    if orders is None:
        raise _missing(source, "order")
    order = orders[solution] if solution < len(orders) else {}
    daughters = {}
    for site, names in born.items():
        listed = [name for name in order.get(site, []) if name in names]
        if sorted(listed) != sorted(names):
            raise source.error(
                f"{common.stem(source)}.order does not list the duplications in species "
                f"{quoted(site[0])}: {common.MISMATCH}"
            )
        daughters[site] = [sites[name] for name in listed]
    return daughters


def _locus_tree(
    source: Source,
    tree: newick.Newick,
    sites: Mapping[str, _Site],
    daughters: Mapping[_Site, list[_Site]],
) -> HistoryBuilder:
    onward: dict[_Site, list[_Site]] = {}  # where each site goes on after its speciation
    genes: dict[_Site, str] = {}
    for name, up, leaf in zip(tree.names, tree.parent, tree.is_leaf.tolist(), strict=True):
        site, above = sites[name], sites[tree.names[up]]
        if leaf and genes.setdefault(site, name) != name:
            raise source.error(
                f"the genes {quoted(genes[site])} and {quoted(name)} are samples of one locus",
                hint="Run `dlcpar convert --lct_to_3t`, and use the .locus.recon that it writes.",
            )
        entered = (site[0], above[1])
        if up >= 0 and site[0] != above[0] and entered not in onward.setdefault(above, []):
            onward[above].append(entered)

    builder, reached = HistoryBuilder(), set()
    waiting = [(-1, sites[tree.names[-1]])]
    while waiting:
        up, site = waiting.pop()
        if site in reached or (site in genes and site in onward):
            raise source.error(f"the loci in species {quoted(site[0])} do not form a tree")
        reached.add(site)
        for daughter in daughters.get(site, []):
            up = builder.add(up, DUPLICATION, site[0])
            waiting.append((up, daughter))
        if site in onward:
            up = builder.add(up, SPECIATION, site[0])
            waiting += [(up, below) for below in onward[site]]
        elif site in genes:
            builder.add(up, EXTANT, site[0], genes[site])
        else:
            builder.add(up, LOSS, site[0])
    return builder


FORMAT = Format("dlcpar-lct", "DLCpar's labelled coalescent tree", _recognise, _read, priority=15)
