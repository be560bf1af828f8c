"""The chains of events that ALE and AleRax write in Newick labels.

Names may hold dots, or end in T or D, so a chain is split with the species' names where known.
"""

import re
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, cast

from plr_tool.kit import DUPLICATION, EXTANT, SPECIATION, TRANSFER, UNSAMPLED_LABEL

ARRIVAL = -1  # in place of an event: a dated lineage returns to the tree

_UNDATED_START = re.compile(r"\.(?:(?P<code>D|T|S|Leaf)@)?")
_UNDATED_END = re.compile(r"\.|$|->")
_DATED_START = re.compile(r"\.?(?P<code>D|Tb|T)@[\d.e+-]+\||(?P<arrival>@)[\d.e+-]+\||\.")
_DATED_END = re.compile(r"\.|$|[DT]?@|Tb@")
_UNKNOWN_NAME = re.compile(r"[^.@|>]+")
_EVENTS = {"D": DUPLICATION, "T": TRANSFER, "S": SPECIATION, "Leaf": EXTANT, None: SPECIATION}
_CHAIN_START = re.compile("[.@]")
# Bounds that keep the work on a label linear: dots in a gene's name, and numbers at its end.
_MOST_DOTS, _MOST_ENDINGS = 50, 5
_CHAINS_KEPT = 20_000


class Token(NamedTuple):
    event: int
    species: str
    recipient: str | None = None


Chain = tuple[Token, ...]
_NO_CHAIN: Chain = ()


class Splitter:
    def __init__(self, labels: tuple[str, ...], dated: bool) -> None:
        self._known = set(filter(None, labels))
        self._lengths = sorted({len(label) for label in self._known}, reverse=True)
        self._token = self._dated_token if dated else self._undated_token
        self._end = _DATED_END if dated else _UNDATED_END
        self._dots_part = not dated and not any("." in label for label in self._known)
        self._tokens = lru_cache(maxsize=_CHAINS_KEPT)(self._one_by_one)
        self._between_dots = lru_cache(maxsize=_CHAINS_KEPT)(self._one_token)

    def split(self, text: str) -> Chain | None:
        """The tokens as written; None if the text is not a chain."""
        if not (self._dots_part and text.startswith(".")):
            return self._tokens(text)
        # Few chains recur, but their tokens do.
        tokens = tuple(map(self._between_dots, text[1:].split(".")))
        return cast(Chain, tokens) if all(tokens) else None

    def _one_token(self, text: str) -> Token | None:
        tokens = self._one_by_one("." + text)
        return tokens[0] if tokens else None

    def _one_by_one(self, text: str) -> Chain | None:
        tokens, position = [], 0
        while position < len(text):
            if not (found := self._token(text, position)):
                return None
            token, position = found
            tokens.append(token)
        return tuple(tokens)

    def _name(self, text: str, start: int) -> str:
        """The longest species that starts here and ends where a token can; "" if there is none."""
        if not self._known:
            name = _UNKNOWN_NAME.match(text, start)
            end = self._end.search(text, start + 1)
            return text[start : end.start()] if name and end and end.start() <= name.end() else ""
        for length in self._lengths:
            name_here = text[start : start + length]
            if name_here in self._known and self._end.match(text, start + len(name_here)):
                return name_here
        return ""

    def _undated_token(self, text: str, position: int) -> tuple[Token, int] | None:
        start = _UNDATED_START.match(text, position)
        if not start or not (species := self._name(text, start.end())):
            return None
        event, position = _EVENTS[start["code"]], start.end() + len(species)
        if event != TRANSFER or not text.startswith("->", position):
            return Token(event, species), position
        if not (recipient := self._name(text, position + 2)):
            return None
        return Token(event, species, recipient), position + 2 + len(recipient)

    def _dated_token(self, text: str, position: int) -> tuple[Token, int] | None:
        if not (start := _DATED_START.match(text, position)):
            return None
        code, position = start["code"], start.end()
        if code and text.startswith("-1", position) and self._end.match(text, position + 2):
            species, position = UNSAMPLED_LABEL, position + 2
        elif species := self._name(text, position):
            position += len(species)
        else:
            return None
        if code == "Tb":
            return Token(TRANSFER, UNSAMPLED_LABEL, species), position
        return Token(ARRIVAL if start["arrival"] else _EVENTS[code], species), position

    def leaf_readings(self, label: str) -> list[tuple[str, Chain]]:
        """The ways to split a leaf's label into a gene and a chain as written, longest chain first.

        The end of a gene's name, such as its version, can look like speciations, and nothing else.
        """
        gene, chain = label, _NO_CHAIN
        for cut in islice(_CHAIN_START.finditer(label, 1), _MOST_DOTS + 1):
            if tokens := self.split(label[cut.start() :]):
                gene, chain = label[: cut.start()], tokens
                break
        readings = [(gene, chain)]
        while chain and chain[0].event == SPECIATION and len(readings) <= _MOST_ENDINGS:
            gene, chain = f"{gene}.{chain[0].species}", chain[1:]
            readings.append((gene, chain))
        return readings


# The files of a run share their species, and so most of their chains.
splitter_for = lru_cache(maxsize=4)(Splitter)
