# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
"""The loops over every cell of a large table."""

import cython
import numpy as np

Longs = cython.typedef(cython.const[cython.longlong][::1])
IntTable = cython.typedef(cython.const[cython.int][:, ::1])
Bytes = cython.typedef(cython.const[cython.uchar][::1])
LongsOut = cython.typedef(cython.longlong[::1])
IntsOut = cython.typedef(cython.int[::1])
BytesOut = cython.typedef(cython.uchar[::1])


def distinct(values: Longs) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values in order of appearance, and which of them each value is."""
    size: cython.Py_ssize_t = values.shape[0]
    found_array, which_array = np.empty(size, np.int64), np.empty(size, np.int32)
    found: LongsOut = found_array
    which: IntsOut = which_array
    slots: IntsOut = np.zeros(2 << int(size).bit_length(), np.int32)  # a place in `found`, plus 1
    mask: cython.longlong = slots.shape[0] - 1
    count: cython.int = 0
    at: cython.Py_ssize_t
    slot: cython.longlong
    with cython.nogil:
        for at in range(size):
            slot = cython.cast(cython.longlong, values[at])
            slot = ((slot ^ (slot >> 31)) & 0x7FFFFFFF) * 1_640_531_527
            slot = (slot ^ (slot >> 29)) & mask
            while slots[slot] and found[slots[slot] - 1] != values[at]:
                slot = (slot + 1) & mask
            if not slots[slot]:
                found[count] = values[at]
                count += 1
                slots[slot] = count
            which[at] = slots[slot] - 1
    return found_array[:count], which_array


def joined(which: IntTable, texts: Bytes, starts: Longs) -> bytes:
    """A line for each row, with tabs between its cells. Text k begins at `starts[k]`."""
    size: cython.Py_ssize_t = 0
    row: cython.Py_ssize_t
    column: cython.Py_ssize_t
    at: cython.Py_ssize_t
    for row in range(which.shape[0]):
        for column in range(which.shape[1]):
            size += starts[which[row, column] + 1] - starts[which[row, column]] + 1
    out_array = np.empty(size, np.uint8)
    out: BytesOut = out_array
    size = 0
    with cython.nogil:
        for row in range(which.shape[0]):
            for column in range(which.shape[1]):
                for at in range(starts[which[row, column]], starts[which[row, column] + 1]):
                    out[size] = texts[at]
                    size += 1
                out[size] = 9  # a tab
                size += 1
            out[size - 1] = 10  # the line's end
    return out_array.tobytes()
