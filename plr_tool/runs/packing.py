"""Trees and results as bytes, for the disk and for other processes."""

import copyreg
import dataclasses
import hashlib
import io
import pickle
from functools import lru_cache
from operator import attrgetter
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from plr_tool.errors import InputError, Origin
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import History
from plr_tool.model.naming import per_tree
from plr_tool.model.species import SpeciesTree

_PLAIN_DATA = {
    *(("numpy", name) for name in ("_reconstruct", "_frombuffer", "ndarray", "dtype", "scalar")),
    ("collections", "Counter"),
    ("builtins", "range"),
    ("plr_tool", "_restored"),
    ("plr_tool", "by_label"),
}
_FIELDS_OF = attrgetter(*History.__dataclass_fields__)
# A tree that is still in memory comes back as itself, with all that is known of it.
_in_memory: WeakValueDictionary[tuple[bytes, Origin], SpeciesTree] = WeakValueDictionary()


def digest(value: object) -> str:
    return hashlib.blake2b(repr(value).encode(errors="replace"), digest_size=10).hexdigest()


@per_tree
def content_of(tree: SpeciesTree) -> bytes:
    """Equal for the copies of a species tree that the files of a run repeat."""
    tags = {key: list(values) for key, values in tree.tags.items()}
    parts = (tree.parent.tolist(), tree.labels, tree.lengths.tolist(), tags)
    return pickle.dumps((parts, sorted(tree.extinct), tree.from_user))


@lru_cache(maxsize=256)
def _tree_of(content: bytes) -> SpeciesTree:
    (parent, labels, lengths, tags), extinct, from_user = unpack_stranger(content)
    tree = SpeciesTree.build(parent, labels, lengths, tags=tags)
    return dataclasses.replace(tree, extinct=frozenset(extinct), from_user=from_user)


def _restored(content: bytes, origin: Origin) -> SpeciesTree:
    if (tree := _in_memory.get((content, origin))) is None:
        tree = _in_memory[content, origin] = _tree_of(content).repeated_in(origin)
    return tree


def _reduced_tree(tree: SpeciesTree) -> tuple[Any, ...]:
    key = content_of(tree), tree.origin
    _in_memory.setdefault(key, tree)
    return _restored, key


copyreg.pickle(SpeciesTree, _reduced_tree)


def pack(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def unpack(data: bytes) -> Any:
    return pickle.loads(data)


def _bytes_of(value: object) -> object:
    """NumPy's own pickles cost more than a small tree's parsing."""
    return [value.dtype.char, value.tobytes()] if isinstance(value, np.ndarray) else value


def _array_of(value: Any) -> Any:
    return np.frombuffer(value[1], value[0]) if type(value) is list else value


def pack_unplaced(trees: list[History] | SampleGraph) -> bytes:
    """With all that a format said of their labels, which may take functions made on the spot."""
    fields: object = trees
    if isinstance(trees, list):
        fields = [[_bytes_of(value) for value in _FIELDS_OF(history)] for history in trees]
    try:
        return pack(fields)
    except (pickle.PicklingError, AttributeError, TypeError):
        import cloudpickle

        return bytes(cloudpickle.dumps(fields))


def unpack_unplaced(data: bytes) -> list[History] | SampleGraph:
    trees = pickle.loads(data)
    if isinstance(trees, SampleGraph):
        return trees
    return [History(*map(_array_of, fields)) for fields in trees]


class _DataOnly(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if (package, name) in _PLAIN_DATA:
            return super().find_class(module, name)
        if package == "plr_tool" and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and (
                dataclasses.is_dataclass(found) or issubclass(found, str | int | tuple | InputError)
            ):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no plain data")


def unpack_stranger(data: bytes) -> Any:
    """For what was found in the user's folder: it can call nothing."""
    return _DataOnly(io.BytesIO(data)).load()
