"""The chains of events that ALE and AleRax write in Newick labels.

Names may hold dots, or end in T or D, so a chain is split with the species' names where known.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from plr_tool.kit import (
    DUPLICATION,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
)

ARRIVAL = -1  # in place of an event: a dated lineage returns to the tree


@dataclass(frozen=True)
class Token:
    event: int
    species: str
    recipient: str | None = None


class Splitter:
    def __init__(self, labels: Collection[str], dated: bool) -> None:
        known = "|".join(map(re.escape, sorted(filter(None, labels), key=len, reverse=True)))
        name = f"(?:{known})" if known else r"[^.@|>]+?"
        if dated:
            time, end = r"@[\d.e+-]+\|", r"(?=\.|[DT]@|Tb@|$"
            self._token = re.compile(
                rf"\.?(?P<code>D|Tb|T){time}(?P<at>{name}|-1){end}|@)"
                rf"|{time}(?P<arrival>{name}){end})|\.(?P<split>{name}){end}|@)"
            )
        else:
            self._token = re.compile(
                rf"\.(?:(?P<code>D|T)@(?P<at>{name})(?:->(?P<to>{name}))?|(?P<split>{name}))(?=\.|$)"
            )
        self.split = cache(self._split)

    def _split(self, chain: str) -> tuple[Token, ...] | None:
        """The tokens as written; None if the text is not a chain."""
        tokens, position = [], 0
        while position < len(chain):
            if not (found := self._token.match(chain, position)):
                return None
            position, part = found.end(), found.groupdict()
            if part["split"]:
                tokens.append(Token(SPECIATION, part["split"]))
            elif part.get("arrival"):
                tokens.append(Token(ARRIVAL, part["arrival"]))
            elif part["code"] == "Tb":
                tokens.append(Token(TRANSFER, UNSAMPLED_LABEL, part["at"]))
            else:
                species = UNSAMPLED_LABEL if part["at"] == "-1" else part["at"]
                event = DUPLICATION if part["code"] == "D" else TRANSFER
                tokens.append(Token(event, species, part.get("to")))
        return tuple(tokens)

    def leaf_readings(self, label: str) -> list[tuple[str, tuple[Token, ...]]]:
        """Every way to split a leaf's label into a gene and a chain, longest chain first."""
        cuts = [found.start() for found in re.finditer("[.@]", label[-2000:])]
        offset = max(len(label) - 2000, 0)
        readings = [(label[: offset + cut], self.split(label[offset + cut :])) for cut in cuts]
        return [(gene, chain) for gene, chain in readings if gene and chain] + [(label, ())]
