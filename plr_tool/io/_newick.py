# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The Newick and NHX scanner: one pass, no recursion, nodes in postorder."""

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
def _is_mark(c: cython.Py_UCS4) -> cython.bint:
    return c in "(),:;["


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_space(c: cython.Py_UCS4) -> cython.bint:
    return c in " \n\t\xa0"


@cython.cfunc
def _word(
    text: str, start: cython.Py_ssize_t, stop: cython.Py_ssize_t, wrapped: cython.bint
) -> str:
    while start < stop and _is_space(text[start]):
        start += 1
    while start < stop and _is_space(text[stop - 1]):
        stop -= 1
    if wrapped or stop - start > _LONGEST_KEPT:
        return text[start:stop].replace("\n", "") if wrapped else text[start:stop]
    slot: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    for at in range(start, stop):
        slot = (slot * 131 + ord(text[at])) & (_WORDS_KEPT - 1)
    word: str = _recent[slot]
    if len(word) == stop - start:
        for at in range(start, stop):
            if word[at - start] != text[at]:
                break
        else:
            return word
    word = text[start:stop]
    _recent[slot] = word
    return word


@cython.cfunc
def _closing_bracket(text: str, at: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    depth: cython.Py_ssize_t = 0
    position: cython.Py_ssize_t
    c: cython.Py_UCS4
    for position in range(at, end):
        c = text[position]
        if c == "[":
            depth += 1
        elif c == "]":
            depth -= 1
            if depth == 0:
                return position
    raise ScanError("this '[' is never closed: the file is cut short", at)


@cython.cfunc
def _closing_quote(text: str, at: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    quote: cython.Py_UCS4 = text[at]
    position: cython.Py_ssize_t = at + 1
    while position < end:
        if text[position] == quote:
            if position + 1 == end or text[position + 1] != quote:
                return position
            position += 1
        position += 1
    raise ScanError("this quote is never closed", at)


@cython.cfunc
def _after_marker(text: str, at: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The position after "&&NHX", which a line break may split; -1 if it is not there."""
    letter: cython.Py_UCS4
    for letter in "&&NHX":
        while at < end and _is_space(text[at]):
            at += 1
        if at == end or text[at] != letter:
            return -1
        at += 1
    return at


@cython.cfunc
def _read_tags(
    text: str, at: cython.Py_ssize_t, close: cython.Py_ssize_t, node: cython.Py_ssize_t, tags: dict
) -> cython.int:
    equals: cython.Py_ssize_t = -1
    wrapped: cython.bint = False
    position: cython.Py_ssize_t
    c: cython.Py_UCS4
    column: list
    for position in range(at, close + 1):
        c = text[position]
        if c == ":" or position == close:
            if equals >= 0:
                key = _word(text, at, equals, wrapped)
                column = tags.get(key)  # type: ignore[assignment]
                if column is None:
                    if len(tags) >= 200:
                        raise ScanError("the tree has more than 200 kinds of tag", at)
                    column = tags[key] = []
                while len(column) < node:
                    column.append(None)
                value = _word(text, equals + 1, position, wrapped)
                if len(column) == node:
                    column.append(value)
                elif column[node] != value:
                    raise ScanError(f"the node has two values for the tag {key[:20]}", at)
            at, equals, wrapped = position + 1, -1, False
        elif c == "=" and equals < 0:
            equals = position
        elif c == "\n":
            wrapped = True
    return 0


def scan(
    text: str,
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
    c: cython.Py_UCS4
    while True:
        c = text[at] if at < end else ";"
        if c == "(":
            if joined or named or measured or tagged:
                raise ScanError("unexpected '(': a ',' or ';' is missing before it", at)
            if len(opened) >= max_depth:
                raise ScanError(f"the tree is nested deeper than the limit of {max_depth:,}", at)
            opened.append(len(waiting))
            at += 1
        elif c in ",);":
            if c == ";" and opened:
                cause = "is cut short" if at >= end else "ends too early"
                raise ScanError(f"the tree {cause}, with {len(opened)} '(' still open", at)
            if c != ";" and not opened:
                # Old GeneRax closes one bracket too many.
                if c == "," or text[at + 1 : min(at + 9, end)].lstrip()[:1] != ";":
                    raise ScanError(f"unexpected '{c}' outside the tree's brackets", at)
                at += 1
                continue
            waiting.append(len(parents))
            parents.append(-1)
            names.append(name)
            lengths.append(length)
            if c == ";":
                break
            name, length = "", no_length
            named = measured = tagged = False
            joined = c == ")"
            if joined:
                first = opened.pop()
                node = len(parents)
                while len(waiting) > first:
                    start = waiting.pop()
                    parents[start] = node
            at += 1
        elif c == "[":
            first = _closing_bracket(text, at, end)
            start = (
                at + 1 if bare_tags and text[at + 1] != "&" else _after_marker(text, at + 1, first)
            )
            if start >= 0:
                _read_tags(text, start, first, len(parents), tags)
                tagged = True
            at = first + 1
        elif _is_space(c):
            at += 1
        elif c in "'\"" and not named:
            first = _closing_quote(text, at, end)
            name = text[at + 1 : first].replace("\n", "").replace(text[at] * 2, text[at])
            named, at = True, first + 1
        else:
            start, wrapped = at, False
            at += 1
            while at < end and not _is_mark(text[at]):
                if text[at] == "]":
                    raise ScanError("unexpected ']'", at)
                wrapped |= text[at] == "\n"
                at += 1
            if c != ":":
                if named or measured or c == "]":
                    raise ScanError(f"unexpected text {text[start : min(at, start + 20)]!r}", start)
                name, named = _word(text, start, at, wrapped), True
                continue
            word = _word(text, start + 1, at, wrapped)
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
