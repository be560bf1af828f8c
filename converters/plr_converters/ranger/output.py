"""RANGER-DTL: versions 1 and 2, -Dated and -Fast share one layout, repeated per gene tree."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    UNSAMPLED,
    FileRule,
    Format,
    History,
    Naming,
    Origin,
    Source,
    SpeciesTree,
    counted,
    newick,
    quoted,
    refuse_other_results,
    species_in_name,
    writing,
)
from plr_tool.kit.writing import count_losses, with_losses, without_losses

NAME = "ranger"
EVENTS = {"Speciation": SPECIATION, "Duplication": DUPLICATION, "Transfer": TRANSFER}
LEAF_LINE = r"(?P<gene>.*): Leaf Node"
_SPECIES_TREE = re.compile(r"^[ \t]*Species Tree:\s*", re.MULTILINE)
_GENE_TREE = re.compile(r"^[ \t]*(?:Optimally rooted )?Gene Tree:\s*", re.MULTILINE)
_NODES = re.compile(r"^[ \t]*Reconciliation:", re.MULTILINE)
_HEADING = re.compile(r"Reconciliation for Gene Tree \d+")
_NODE = re.compile(
    rf"^[ \t]*+(?:(?P<label>m\d+) = LCA\[(?P<ends>.*)\]: (?P<event>{'|'.join(EVENTS)}), "
    rf"Mapping --> (?P<species>.*?)(?:, Recipient --> (?P<recipient>.*?))?|{LEAF_LINE})[ \t]*$",
    re.MULTILINE,
)
_COST = re.compile(
    r"reconciliation cost is: \S+ "
    r"\(Duplications: (\d{1,12}), Transfers: (\d{1,12}), Losses: (\d{1,12})\)"
)
_SUPPORT = re.compile(r"\d+(\.\d+)?")
_OWN_LAST_LINE = "Total number of candidates for gene birth"  # which we never write


def _recognise(source: Source) -> bool:
    if "Reconciliation for Gene Tree" in source.text:
        return True
    return "Species Tree:" in source.head and ": Leaf Node" in source.text


def _find(
    source: Source, pattern: re.Pattern[str], what: str, start: int, end: int
) -> re.Match[str]:
    if not (found := pattern.search(source.text, start, end)):
        raise source.error(f"the reconciliation is cut short: {what} is missing", end)
    return found


def _read(source: Source) -> Iterator[History]:
    headings = list(_HEADING.finditer(source.text)) or list(_SPECIES_TREE.finditer(source.text))
    starts = [heading.start() for heading in headings]
    if starts and (orphan := _NODE.search(source.text, 0, starts[0])):
        raise source.error("the heading of this reconciliation is missing", orphan.start())
    refuse_other_results(source, 0, starts[0] if starts else 0)
    known: dict[str, SpeciesTree] = {}
    for start, end in zip(starts, [*starts[1:], len(source.text)], strict=False):
        yield _read_one(source, start, end, known)
    if tail := re.search(r"\n ?-{3,}[^\n]*\s*\Z", source.text[-200:]):
        raise source.error(
            "the file is cut short in a heading", len(source.text) - len(tail[0]) + 1
        )


def _species_tree(
    source: Source, start: int, end: int, known: dict[str, SpeciesTree]
) -> SpeciesTree:
    first = _find(source, _SPECIES_TREE, "the species tree", start, end).end()
    last = _find(source, _GENE_TREE, "the gene tree", first, end).start()
    text = source.text[first:last]
    if text not in known:
        origin = Origin(source.name, format=NAME)
        known[text] = newick.species_tree_at(source, first, last, origin)
    return known[text]


def _read_one(source: Source, start: int, end: int, known: dict[str, SpeciesTree]) -> History:
    species_tree = _species_tree(source, start, end, known)
    tree_start = _find(source, _GENE_TREE, "the gene tree", start, end).end()
    nodes = _find(source, _NODES, "the list of nodes", tree_start, end)
    cost = _find(source, _COST, "the line with its cost", nodes.end(), end)
    tree = newick.scan_one(source, tree_start, nodes.start())
    lines = list(_NODE.finditer(source.text, nodes.end(), cost.start()))
    if extra := _NODE.search(source.text, cost.end(), end):
        raise source.error("this node line belongs to no gene tree", extra.start())
    refuse_other_results(source, cost.end(), end)

    # Lines and nodes pair up by postorder: neither labels nor gene names need be unique.
    events, species, recipients, names = [], [], [], []
    supports = [np.nan] * len(tree.parent)
    first_gene: dict[int, str] = {}
    last_gene = ""
    for node, (line, name, up) in enumerate(zip(lines, tree.names, tree.parent, strict=False)):
        label, ends, event, mapping, recipient, gene = line.groups()
        if node not in first_gene:
            first_gene[node] = last_gene = name
            fits, mapping = gene == name, None
        else:
            fits = ends == f"{first_gene[node]}, {last_gene}"
            # The user's own label is glued to RANGER's.
            name = name.removeprefix(label or "") or name
            if _SUPPORT.fullmatch(name):
                supports[node], name = float(name), label
        if not fits:
            raise source.error("this line does not match the gene tree's next node", line.start())
        first_gene.setdefault(up, first_gene[node])
        events.append(EVENTS.get(event, EXTANT))
        species.append(mapping)
        recipients.append(recipient)
        names.append(name)
    if len(lines) != len(tree.parent):
        cause = f"the gene tree has {len(tree.parent)} nodes, but {len(lines)} are listed"
        raise source.error(cause, nodes.start())
    if (events.count(DUPLICATION), events.count(TRANSFER)) != (int(cost[1]), int(cost[2])):
        raise source.error("the totals are not those of the listed events", cost.start())
    by_ranger = source.text.find(_OWN_LAST_LINE, cost.end(), end) >= 0
    return History.build(
        tree.parent,
        events,
        species,
        names,
        recipient=recipients,
        supports=supports,
        species_tree=species_tree,
        stated_losses=int(cost[3]),
        naming=_naming(by_ranger),
        origin=source.origin(),
    )


@cache
def _naming(by_ranger: bool) -> Naming:
    return Naming(species_first=True, refine=partial(_checking_losses, by_ranger))


def _checking_losses(by_ranger: bool, placed: History) -> History:
    """RANGER-DTL prints as losses all the cost that duplications and transfers leave over.

    In a file of ours the total may count losses that the listed nodes cannot show.
    """
    depths, species, event = placed.tree.depths, placed.species, placed.event
    transfers = (event == TRANSFER).nonzero()[0]
    recipients = placed.recipient[transfers]
    if -1 in recipients:
        return placed
    # Each branch loses a copy at every speciation between its start and its end.
    depth = depths[species]
    starts = 2 * (depth @ (event != EXTANT) + np.count_nonzero(event == SPECIATION))
    starts += (depths[recipients] - depth[transfers]).sum()
    implied = int(depth[:-1].sum() - starts)
    if implied == placed.stated_losses or implied < 0:
        return placed
    note = (
        f"its cost line gives {counted(placed.stated_losses or 0, 'loss')}, and its nodes imply "
        f"{implied:,}"
    )
    if not by_ranger:
        return placed.noting(note)
    return replace(placed, stated_losses=implied).noting(
        f"{note}, which are counted; RANGER-DTL prints extra costs of distant transfers as losses"
    )


def _read_species(source: Source) -> SpeciesTree | None:
    return _species_tree(source, 0, len(source.text), {}) if _recognise(source) else None


def _check_writable(history: History) -> None:
    tree = history.tree
    if (tree.child_counts > 2).any():
        raise history.origin.error(
            "RANGER-DTL's format needs a binary species tree", hint="Choose another format."
        )
    for label in tree.labels:
        if label != label.strip() or "-->" in label:
            raise history.origin.error(
                f"RANGER-DTL's format cannot hold the species {quoted(label)}"
            )
    for node in np.flatnonzero(history.child_counts > 2)[:1].tolist():
        raise writing.refusal(history, node, "RANGER-DTL's format cannot hold a polytomy")
    for node in history.leaves.tolist():
        species = tree.labels[history.species[node]]
        if history.names[node].partition("_")[0] != species:
            raise writing.refusal(
                history,
                node,
                "RANGER-DTL's format takes a gene's species from the text before its first '_', "
                f"and this gene is in {quoted(species)}",
                "" if "_" in species else "Add --rename-pattern '^(?!{species}_)' '{species}_'",
            )
        longest = tree.labels[species_in_name(history.names[node], tree)[0]]
        if longest != species:
            cause = "RANGER-DTL's format tells a gene's species only by its name"
            raise writing.refusal(history, node, f"{cause}, which also fits {quoted(longest)}")


def _losses_to_write(full: History, lost: set[str]) -> int:
    """A transfer with a loss has no node in this format, so its loss goes with it."""
    ended = (full.event[:-1] == LOSS) & (full.species[:-1] != UNSAMPLED)
    dropped = int(np.count_nonzero(ended & (full.event[full.parent[:-1]] == TRANSFER)))
    if dropped:
        lost.add("transfers with a loss (the totals count neither)")
    return (count_losses(full) or 0) - dropped


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    for number, full in enumerate(histories, 1):
        losses = _losses_to_write(with_losses(full), lost)
        history = without_losses(writing.inside_tree(full, lost))
        _check_writable(history)
        writing.note_changed_counts(
            full, writing.by_recipients(history).changed(lists_losses=False), lost
        )
        writing.note_dropped(history, lost, lengths=True, names=full.origin.format != "ranger")
        if full.family:
            lost.add("family names")
        if losses and full.lists_losses:
            lost.add("where losses happened (only their number is kept)")
        if np.isfinite(history.tree.lengths).any():
            lost.add("species branch lengths")
        position = np.argsort(history.preorder) + 1
        labels = [
            newick.quote(name) if leaf else f"m{place}"
            for name, leaf, place in zip(history.names, history.is_leaf, position, strict=True)
        ]
        duplications, transfers = (int((history.event == e).sum()) for e in (DUPLICATION, TRANSFER))
        cost = 2 * duplications + 3 * transfers + losses  # at RANGER-DTL's default costs
        yield f"\n\n ------------ Reconciliation for Gene Tree {number} (rooted) -------------\n"
        yield f"Species Tree: \n{newick.render_species(history.tree, lengths=False)};\n\n"
        yield f"Gene Tree: \n{newick.render(history, labels)};\n\nReconciliation:\n"
        yield from _node_lines(history, labels)
        yield (
            f"\nThe minimum reconciliation cost is: {cost} "
            f"(Duplications: {duplications}, Transfers: {transfers}, Losses: {losses})\n"
            # AggregateRanger takes a file without this line for a failed run.
            "Total number of optimal solutions: 1\n"
        )


def _node_lines(history: History, labels: list[str]) -> Iterator[str]:
    words = {event: word for word, event in EVENTS.items()}
    names, species, recipients = history.names, history.tree.labels, writing.recipients(history)
    for node, event in enumerate(history.event.tolist()):
        if event == EXTANT:
            yield f"{names[node]}: Leaf Node\n"
            continue
        ends = f"{names[history.first_leaf[node]]}, {names[history.last_leaf[node]]}"
        moved = f", Recipient --> {species[recipients[node]]}" if event == TRANSFER else ""
        mapping = species[history.species[node]]
        yield f"{labels[node]} = LCA[{ends}]: {words[event]}, Mapping --> {mapping}{moved}\n"


# AggregateRanger takes the runs on one family as a prefix and a number.
_RUN = r"(?i:(ranger)?[._-]?(reconciliation|recon|output|out))"
_FILES = (
    FileRule(r"(?P<family>.+)_reconciliation(?P<sample>\d*)(\..*)?"),
    FileRule(rf"(?P<family>.+?)[._]{_RUN}(?P<sample>\d+)(\.txt)?"),
    FileRule(rf"(?P<family>){_RUN}(?P<sample>\d+)(\.txt)?"),
    FileRule(r"(?i)(?P<family>.*?)[._]?aggregated?(\.(txt|out))?", "copy"),  # it sums up those runs
)
FORMAT = Format(
    NAME,
    "RANGER-DTL 1 and 2, -Dated and -Fast",
    _recognise,
    _read,
    _write,
    _read_species,
    priority=80,
    files=_FILES,
    signature=": Leaf Node",
)
