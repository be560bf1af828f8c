"""What a format is: how it recognises, reads and writes, and what its program calls its files."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

from plr_tool.io.source import Source
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree


@dataclass(frozen=True)
class FileRule:
    """What a file in a run's folder or archive is, told from its name.

    `pattern` is a regular expression for the whole name, less a final .gz, .bz2 or .xz, and
    `folder` one for the name of the folder around it. The group `family` is the family, of which
    endings such as .nwk are dropped; if it is empty the folder names the family. The group `sample`
    marks one of several results for a family.

    | `role` | The file is |
    |---|---|
    | result | read; if it cannot be, its family is reported |
    | copy | a poorer form of a result, read only if its family has no result |
    | companion, log | passed over, though a reader may open it with `source.companion` |

    Where a program leaves several stages or kinds of its answer for a family, only the results of
    the highest `rank` are read.

    Rules for companions and logs are tried first. A file that no rule claims is told by its
    content, which also decides the format of a result.
    """

    pattern: str
    role: Literal["result", "copy", "companion", "log"] = "result"
    folder: str = ""
    rank: int = 0


@dataclass(frozen=True)
class Census:
    """What a file says that its run should hold, so that the user learns what is not counted."""

    file: str  # its name in messages
    families: Mapping[str, int]  # the genes of each family that it lists; 0 if it does not say
    # Why the program itself makes no tree for some, as in "fewer than four genes".
    cause: str = ""
    needed: Collection[str] = ()  # the families that do get a tree, so that a lack is a fault
    lone_genes: int = 0  # in no family at all


@dataclass(frozen=True)
class Format:
    """How to recognise, read and perhaps write one kind of file.

    `recognise` says whether a source is of this kind; formats are asked in order of falling
    `priority`. `read` yields its histories, or raises `source.error(...)`. `read_species` gives
    the species tree in such a file, for `-s`.

    `write` gets histories that share one `species_tree`, in which every node has a label, and
    yields text. It adds to the set it is given a few words for each thing that it must leave out.
    """

    name: str
    description: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source], Iterable[History]]
    write: Callable[[Sequence[History], set[str]], Iterable[str]] | None = None
    read_species: Callable[[Source], SpeciesTree | None] | None = None
    priority: int = 50
    keeps_extinct: bool = False  # `write` can tell extinct species from living ones
    readable: bool = True  # False if `read` only explains why such a file is of no use
    files: Sequence[FileRule] = ()
    signature: str = ""  # a regular expression that betrays such a result in another file's text
    extension: str = ".txt"  # of the files that --out-dir writes
    one_tree_per_file: bool = False  # its program opens no more
    takes_gene_tree: bool = False  # `read` may find its gene tree in `source.given_trees`
    census: Callable[[Source], Iterable[Census]] | None = None  # asked of each result that was read
    own_mark: str = ""  # a regular expression found in what `write` wrote, and in no program's file
    results: str = ""  # for a run that lacks them, as in "AleRax's reconciliations/all"


def refusing(
    name: str, kinds: Mapping[str, tuple[str, str]], priority: int = -10, *, results: bool = False
) -> Format:
    """A format for files that hold no reconciled tree, such as a program's summaries.

    `kinds` gives, for a regular expression found near a file's start, what such a file is and what
    to use instead. With `results` they are reconciliations that cannot be read, and so are never
    passed over in silence.
    """

    def kind(source: Source) -> tuple[str, str] | None:
        return next((kinds[mark] for mark in kinds if re.search(mark, source.head)), None)

    def refuse(source: Source) -> NoReturn:
        what, hint = kind(source) or ("of an unknown kind", "")
        if results:
            raise source.error(f"this is {what}, which is not supported", hint=hint)
        raise source.refusal(f"this is {what}, which holds no reconciled tree", hint)

    return Format(
        name,
        "files that hold no reconciled tree",
        lambda source: kind(source) is not None,
        refuse,
        priority=priority,
        readable=False,
    )
