"""From the bytes of a file, however it was saved, to its text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import IO, Any

from plr_tool.errors import InputError, NoReconciliationError, UnopenedArchiveError
from plr_tool.io import limits

_CHUNK = 1 << 22
_KEPT_WHILE_COUNTING = 1 << 26
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\x00": lzma.open,
}
_MAGICS = tuple(_OPENERS)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz")
_OTHER_ARCHIVES = {
    b"\x28\xb5\x2f\xfd": "a zstd file",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive",
    b"Rar!\x1a\x07": "a rar archive",
    b"PK\x07\x08": "one part of a split zip",
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls and .doc
_PICKLE = re.compile(rb"\x80[\x02-\x05]")
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.-]+)")


def without_compression(name: str) -> str:
    return name.rpartition(".")[0] if name.endswith(COMPRESSED_ENDINGS) else name


def too_large(name: str) -> InputError:
    return InputError(
        f"the file holds more than the limit of {limits.MAX_BYTES >> 20:,} MiB",
        name,
        hint="Split it into several files.",
    )


def opener_of(head: bytes) -> Callable[[IO[bytes]], Any] | None:
    """What decompresses a file that begins so, if it is compressed."""
    if not head.startswith(_MAGICS):
        return None
    return next(opener for magic, opener in _OPENERS.items() if head.startswith(magic))


def is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar" and head[262:263] in (b"\0", b" ") and b"\0" in head[:257]


def decompress(data: bytes, name: str) -> bytes:
    if (opener := opener_of(data)) is None:
        return data
    try:
        # A large file is measured before it is kept, so that a refusal costs no memory.
        size, chunks = 0, []
        with opener(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                if size > limits.MAX_BYTES:
                    raise too_large(name)
                if size <= _KEPT_WHILE_COUNTING:
                    chunks.append(chunk)
        if size <= _KEPT_WHILE_COUNTING:
            return b"".join(chunks)
        with opener(io.BytesIO(data)) as stream:
            return bytes(stream.read())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed file is damaged or cut short ({error})", name) from None


def decode(data: bytes, name: str) -> tuple[str, str]:
    """The text with plain line ends, and a note if its encoding had to be assumed."""
    if data.startswith(_OLD_OFFICE) or (
        data.startswith(b"PK\x03\x04") and re.search(rb"\[Content_Types]\.xml|mimetype", data)
    ):
        hint = "Save it as plain text: a spreadsheet as CSV or as tab-delimited text."
        raise NoReconciliationError("this is an office document", name, hint=hint)
    if data.startswith(b"PK\x03\x04") or is_tar(data):
        cause = "this is an archive, where a single text file is needed"
        raise UnopenedArchiveError(cause, name, hint="Give an archive as a run of its own.")
    for start, kind in _OTHER_ARCHIVES.items():
        if data.startswith(start):
            hint = "Unpack it and give the folder, or make a zip or tar.gz of that."
            raise UnopenedArchiveError(f"this is {kind}, which cannot be opened", name, hint=hint)
    if _PICKLE.match(data):
        hint = "A pickle can run code, and is never loaded: save the tree as JSON or as text."
        raise NoReconciliationError("this is a Python pickle, not a text file", name, hint=hint)
    encoding, note = _marked_encoding(data), ""
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding in ("utf-16-le", "utf-16-be"):  # only its many zeros suggested that
            raise NoReconciliationError("this is not a text file", name) from None
        if encoding or data.startswith(codecs.BOM_UTF8):
            raise InputError(
                f"the text is not valid {encoding or 'utf-8'}: it is damaged or cut short",
                name,
                f"byte {getattr(error, 'start', 0) + 1}",
            ) from None
        if b"\0" not in data.rstrip(b"\0") and _mostly_utf8(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            cause = "the text mixes UTF-8 with another encoding"
            raise InputError(cause, name, f"line {line}", "Save it again as UTF-8.") from None
        text = _western(data)
        note = "it is not UTF-8, and was read as Latin-1; if names look wrong, save it as UTF-8"
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:
        text = re.sub(r"\x1b\[[\d;]*[mK]", "", text)  # the colours of a captured console
    # Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise NoReconciliationError("this is not a text file", name, f"line {line}")
    return text, note


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, padding in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(padding) > 2 and padding.count(0) > 0.7 * len(padding):
            return encoding
    if declared := _DECLARED.match(data):
        encoding = declared[1].decode().lower()
        # Editors change a file's encoding and leave its declaration, so only a code page counts.
        if re.fullmatch(r"(iso-?8859|windows|cp|koi8|shift|euc|gb|big5).*", encoding):
            try:
                return codecs.lookup(encoding).name
            except LookupError:
                return ""
    return ""


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd")


def _western(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")
