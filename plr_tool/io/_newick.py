# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The Newick and NHX scanner: one pass, no recursion, nodes in postorder.

It looks at `raw`, which has a byte for each character of the text and is much quicker to index.
"""

import cython

# Trees repeat their genes, species and tags. Sharing those strings saves making, hashing and
# keeping each again.
_WORDS_KEPT = cython.declare(cython.Py_ssize_t, 1 << 14)
_LONGEST_KEPT = cython.declare(cython.Py_ssize_t, 100)
_recent = cython.declare(list, [""] * _WORDS_KEPT)


class ScanError(Exception):
    """Its arguments are the cause and the position in the text."""


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_mark(c: cython.uchar) -> cython.bint:
    return c in b"(),:;["


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_space(c: cython.uchar) -> cython.bint:
    return c in b" \n\t" or c == 0xA0


@cython.cfunc
def _word(
    text: str, raw: bytes, start: cython.Py_ssize_t, stop: cython.Py_ssize_t, wrapped: cython.bint
) -> str:
    while start < stop and _is_space(raw[start]):
        start += 1
    while start < stop and _is_space(raw[stop - 1]):
        stop -= 1
    if wrapped or stop - start > _LONGEST_KEPT:
        return text[start:stop].replace("\n", "") if wrapped else text[start:stop]
    slot: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    for at in range(start, stop):
        slot = (slot * 131 + raw[at]) & (_WORDS_KEPT - 1)
    word: str = _recent[slot]
    if len(word) == stop - start and text.startswith(word, start, stop):
        return word
    word = text[start:stop]
    _recent[slot] = word
    return word


@cython.cfunc
@cython.exceptval(check=False)
def _plain_decimal(raw: bytes, start: cython.Py_ssize_t, stop: cython.Py_ssize_t) -> cython.double:
    """The value of a few digits and at most one point, else -1.

    Both sides of the division are exact, so it is rounded as `float` would, and much quicker.
    """
    if not 0 < stop - start <= 15 or raw[start] == ord("."):
        return -1
    digits: cython.double = 0
    scale: cython.double = 0  # until the point
    at: cython.Py_ssize_t
    c: cython.uchar
    for at in range(start, stop):
        c = raw[at]
        if ord("0") <= c <= ord("9"):
            digits, scale = digits * 10 + (c - ord("0")), scale * 10
        elif c == ord(".") and not scale:
            scale = 1
        else:
            return -1
    return digits / (scale if scale else 1)


@cython.cfunc
def _closing_bracket(
    raw: bytes, at: cython.Py_ssize_t, end: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    depth: cython.Py_ssize_t = 0
    position: cython.Py_ssize_t
    c: cython.uchar
    for position in range(at, end):
        c = raw[position]
        if c == ord("["):
            depth += 1
        elif c == ord("]"):
            depth -= 1
            if depth == 0:
                return position
    raise ScanError("this '[' is never closed: the file is cut short", at)


@cython.cfunc
def _closing_quote(raw: bytes, at: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    quote: cython.uchar = raw[at]
    position: cython.Py_ssize_t = at + 1
    while position < end:
        if raw[position] == quote:
            if position + 1 == end or raw[position + 1] != quote:
                return position
            position += 1
        position += 1
    raise ScanError("this quote is never closed", at)


@cython.cfunc
def _after_marker(raw: bytes, at: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The position after "&&NHX", which a line break may split; -1 if it is not there."""
    letter: cython.uchar
    for letter in b"&&NHX":
        while at < end and _is_space(raw[at]):
            at += 1
        if at == end or raw[at] != letter:
            return -1
        at += 1
    return at


@cython.cfunc
def _read_tags(
    text: str,
    raw: bytes,
    at: cython.Py_ssize_t,
    close: cython.Py_ssize_t,
    node: cython.Py_ssize_t,
    tags: dict,
) -> cython.int:
    equals: cython.Py_ssize_t = -1
    wrapped: cython.bint = False
    position: cython.Py_ssize_t
    c: cython.uchar
    column: list
    for position in range(at, close + 1):
        c = raw[position]
        if c == ord(":") or position == close:
            if equals >= 0:
                key = _word(text, raw, at, equals, wrapped)
                column = tags.get(key)  # type: ignore[assignment]
                if column is None:
                    if len(tags) >= 200:
                        raise ScanError("the tree has more than 200 kinds of tag", at)
                    column = tags[key] = []
                while len(column) < node:
                    column.append(None)
                value = _word(text, raw, equals + 1, position, wrapped)
                if len(column) == node:
                    column.append(value)
                elif column[node] != value:
                    raise ScanError(f"the node has two values for the tag {key[:20]}", at)
            at, equals, wrapped = position + 1, -1, False
        elif c == ord("=") and equals < 0:
            equals = position
        elif c == ord("\n"):
            wrapped = True
    return 0


def scan(
    text: str,
    raw: bytes,
    at: cython.Py_ssize_t,
    end: cython.Py_ssize_t,
    max_depth: cython.Py_ssize_t,
    bare_tags: cython.bint,
) -> tuple:
    """Read one tree: parents, names, lengths, tag columns, the end, and whether it had a ';'."""
    parents: list = []
    names: list = []
    lengths: list = []
    tags: dict = {}
    waiting: list = []  # finished nodes whose parent is still open
    opened: list = []  # for each open '(', where its children start in `waiting`
    no_length = float("nan")
    name: str = ""
    length = no_length
    joined: cython.bint = False  # the node has closed its children
    named: cython.bint = False
    measured: cython.bint = False
    tagged: cython.bint = False
    wrapped: cython.bint
    start: cython.Py_ssize_t
    first: cython.Py_ssize_t
    c: cython.uchar
    while True:
        c = raw[at] if at < end else ord(";")
        if c == ord("("):
            if joined or named or measured or tagged:
                raise ScanError("unexpected '(': a ',' or ';' is missing before it", at)
            if len(opened) >= max_depth:
                raise ScanError(f"the tree is nested deeper than the limit of {max_depth:,}", at)
            opened.append(len(waiting))
            at += 1
        elif c in b",);":
            if c == ord(";") and opened:
                cause = "is cut short" if at >= end else "ends too early"
                raise ScanError(f"the tree {cause}, with {len(opened)} '(' still open", at)
            if c != ord(";") and not opened:
                # Old GeneRax closes one bracket too many.
                if c == ord(",") or text[at + 1 : min(at + 9, end)].lstrip()[:1] != ";":
                    raise ScanError(f"unexpected '{chr(c)}' outside the tree's brackets", at)
                at += 1
                continue
            waiting.append(len(parents))
            parents.append(-1)
            names.append(name)
            lengths.append(length)
            if c == ord(";"):
                break
            name, length = "", no_length
            named = measured = tagged = False
            joined = c == ord(")")
            if joined:
                first = opened.pop()
                node = len(parents)
                while len(waiting) > first:
                    start = waiting.pop()
                    parents[start] = node
            at += 1
        elif c == ord("["):
            first = _closing_bracket(raw, at, end)
            start = (
                at + 1
                if bare_tags and raw[at + 1] != ord("&")
                else _after_marker(raw, at + 1, first)
            )
            if start >= 0:
                _read_tags(text, raw, start, first, len(parents), tags)
                tagged = True
            at = first + 1
        elif _is_space(c):
            at += 1
        elif c in b"'\"" and not named:
            first = _closing_quote(raw, at, end)
            name = text[at + 1 : first].replace("\n", "").replace(text[at] * 2, text[at])
            named, at = True, first + 1
        else:
            start, wrapped = at, False
            at += 1
            while at < end and not _is_mark(raw[at]):
                if raw[at] == ord("]"):
                    raise ScanError("unexpected ']'", at)
                wrapped |= raw[at] == ord("\n")
                at += 1
            if c != ord(":"):
                if named or measured or c == ord("]"):
                    raise ScanError(f"unexpected text {text[start : min(at, start + 20)]!r}", start)
                name, named = _word(text, raw, start, at, wrapped), True
                continue
            number: cython.double = _plain_decimal(raw, start + 1, at)
            if number >= 0 and not measured:
                length, measured = number, True
                continue
            word = _word(text, raw, start + 1, at, wrapped)
            if measured and word:
                raise ScanError("the branch has two lengths", start)
            try:
                length = float(word) if word else length
            except ValueError:
                raise ScanError(f"the length {word[:20]!r} is not a number", start) from None
            measured = len(word) > 0
    column: list
    for column in tags.values():
        column.extend([None] * (len(parents) - len(column)))
    return parents, names, lengths, tags, min(at + 1, end), at < end
