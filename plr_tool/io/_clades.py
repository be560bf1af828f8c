# mypy: disable-error-code="valid-type, attr-defined, type-arg, untyped-decorator"
"""An lxml parser target that flattens phyloXML's nested clades, to any depth."""

import cython

_OTHER = cython.declare(cython.int, 0)
_PHYLOGENY = cython.declare(cython.int, 1)
_CLADE = cython.declare(cython.int, 2)
_EVENTS = cython.declare(cython.int, 3)
_FIELD = cython.declare(cython.int, 4)
_TAXONOMY = cython.declare(cython.int, 5)
_PART = cython.declare(cython.int, 6)
_PART_FIELD = cython.declare(cython.int, 7)
_PROPERTY = cython.declare(cython.int, 8)
_SPACE = cython.declare(str, "{http://www.w3.org/XML/1998/namespace}space")
_KINDS = cython.declare(
    dict,
    {"phylogeny": _PHYLOGENY, "clade": _CLADE, "eventsRec": _EVENTS, "taxonomy": _TAXONOMY}
    | {"events": _PART, "sequence": _PART, "property": _PROPERTY}
    | dict.fromkeys(("type", "duplications", "speciations", "losses", "accession"), _PART_FIELD)
    | dict.fromkeys(
        (
            "name",
            "description",
            "branch_length",
            "confidence",
            "node_id",
            "id",
            "scientific_name",
            "code",
        ),
        _FIELD,
    ),
)


class TooDeepError(Exception):
    pass


@cython.cclass
class CladeCollector:
    """Gathers, per phylogeny: its container's tag, its own fields, and the clades in preorder."""

    _phylogenies: list
    _max_depth: cython.Py_ssize_t
    _local_names: dict
    _open: list  # the local name and kind of each open element
    _inside: cython.int
    _clade: cython.Py_ssize_t
    _own_fields: dict
    _parents: list
    _fields: dict
    _events: list
    _text: str
    _verbatim: cython.bint
    _document: cython.Py_ssize_t

    def __init__(self, max_depth: int) -> None:
        self._phylogenies = []
        self._max_depth = max_depth
        self._local_names = {}
        self._open = [("", _OTHER)]
        self._inside = _OTHER
        self._clade = -1
        self._text = ""
        self._document = 0

    # Each new parser inspects this method's signature, which is slow if it has one.
    @cython.binding(False)
    def start(self, tag: str, attributes: object) -> None:
        element: tuple = self._local_names.get(tag)  # type: ignore[assignment]
        if element is None:
            local = tag.rpartition("}")[2]
            element = self._local_names[tag] = (local, _KINDS.get(local, _OTHER))
        kind: cython.int = element[1]
        inside: cython.int = self._inside
        if len(self._open) > self._max_depth:
            raise TooDeepError
        self._document += len(self._open) == 2
        if kind == _CLADE and inside in (_CLADE, _PHYLOGENY):
            self._parents.append(self._clade)
            self._clade = len(self._events)
            self._events.append([])
            if attributes and "branch_length" in attributes:  # type: ignore[operator]
                self._store("branch_length", attributes["branch_length"])  # type: ignore[index]
        elif kind == _PHYLOGENY and self._clade < 0:
            self._own_fields, self._parents, self._fields, self._events = {}, [], {}, []
            container = self._open[len(self._open) - 1][0]
            self._phylogenies.append(
                (
                    self._document,
                    container,
                    self._own_fields,
                    self._parents,
                    self._fields,
                    self._events,
                )
            )
        elif kind == _FIELD and inside in (_CLADE, _PHYLOGENY, _TAXONOMY):
            pass
        elif kind in (_FIELD, _PART_FIELD) and inside == _PART:
            kind = _FIELD
            element = (self._open[len(self._open) - 1][0] + "/" + element[0], kind)
        elif kind == _PROPERTY and inside in (_CLADE, _PHYLOGENY):
            kind = _FIELD
            element = (attributes.get("ref", ""), kind)
        elif not (inside == _CLADE and kind in (_EVENTS, _TAXONOMY, _PART)):
            if inside == _EVENTS:
                self._events[self._clade].append((element[0], attributes))
            elif kind == _CLADE and self._clade >= 0:
                # Out of place, its genes would vanish unnoticed.
                self._events[self._clade].append(("clade", attributes))
            kind = _OTHER
            element = (element[0], kind)
        if kind == _FIELD:
            self._text = ""
            self._verbatim = bool(attributes) and _SPACE in attributes  # type: ignore[operator]
        self._open.append(element)
        self._inside = kind

    def data(self, text: str) -> None:
        if self._inside == _FIELD:
            self._text += text

    def end(self, tag: str) -> None:
        element: tuple = self._open.pop()
        if self._inside == _CLADE:
            self._clade = self._parents[self._clade]
        elif self._inside == _FIELD:
            text = self._text if self._verbatim else self._text.strip()
            if self._clade < 0:
                self._own_fields[element[0]] = text
            else:
                self._store(element[0], text)
        element = self._open[len(self._open) - 1]
        self._inside = element[1]

    def close(self) -> None:
        pass

    def take(self) -> list:
        """The phylogenies. It lets go of them, since lxml's parser lingers in a cycle with it."""
        found, self._phylogenies = self._phylogenies, []
        self._own_fields, self._parents, self._fields, self._events = {}, [], {}, []
        return found

    @cython.cfunc
    def _store(self, field: str, value: str) -> cython.int:
        column: dict = self._fields.get(field)  # type: ignore[assignment]
        if column is None:
            column = self._fields[field] = {}
        column.setdefault(self._clade, value)
        return 0
