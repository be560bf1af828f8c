"""Output files appear whole or not at all."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType

from plr_tool.caching import cached_property
from plr_tool.errors import InputError, is_out_of_room, no_temporary_room


class Outputs:
    """Holds a command's outputs aside, and puts them all in place if the command succeeds.

    The target "-" is standard output.
    """

    def __init__(self, inputs: Iterable[str] = ()) -> None:
        self._input_paths = inputs
        self._real_targets: set[Path] = set()
        self._made_folders: list[Path] = []
        self._staged: list[tuple[Path, str]] = []

    def __enter__(self) -> "Outputs":
        return self

    @cached_property
    def _inputs(self) -> set[tuple[int, int] | None]:
        return {_identity(path) for path in self._input_paths if path != "-"}

    def make_folder(self, target: str) -> None:
        """A folder for outputs, which goes again if the command fails."""
        for folder in reversed([Path(target), *Path(target).parents]):
            if not folder.is_dir():
                with _writing(str(folder)):
                    folder.mkdir()
                self._made_folders.append(folder)

    def stage(self, target: str) -> Path:
        """A file to write in place of `target`."""
        if is_stream(target):
            handle, name = tempfile.mkstemp(prefix="plr-")
            os.close(handle)
            staged = Path(name)
        else:
            real = Path(os.path.realpath(target))
            if (identity := _identity(real)) and identity in self._inputs:
                raise InputError("this output would overwrite an input", target)
            if real in self._real_targets:
                raise InputError("two outputs have this name", target)
            if real.is_dir():
                raise InputError("cannot be written: it is a folder", target)
            staged = real.with_name(f".{real.name[:50]}.{os.urandom(4).hex()}.part")
            with _writing(target):
                staged.touch(exist_ok=False)
            self._real_targets.add(real)
        self._staged.append((staged, target))
        return staged

    def check(self, target: str) -> None:
        """Fail now, rather than after a long run, if `target` cannot be written."""
        self.stage(target).unlink()
        self._staged.pop()
        self._real_targets.discard(Path(os.path.realpath(target)))

    def write(self, target: str, text: Iterable[str]) -> None:
        staged = self.stage(target)
        with (
            _writing(target),
            staged.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
        ):
            file.writelines([text] if isinstance(text, str) else text)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if kind is None:
                # Files go first: a reader that closes the pipe early must not cost them.
                for staged, target in sorted(self._staged, key=lambda one: is_stream(one[1])):
                    with _writing(target):
                        _put_in_place(staged, target)
        finally:
            for staged, _ in self._staged:
                staged.unlink(missing_ok=True)
            for folder in reversed(self._made_folders) if kind else ():
                with suppress(OSError):
                    folder.rmdir()


def _identity(path: str | Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)  # noqa: PTH116
    except OSError:
        return None
    return status.st_dev, status.st_ino


def is_stream(target: str) -> bool:
    if target in ("-", "/dev/stdout", "/dev/stderr") or target.startswith("/dev/fd/"):
        return True
    path = Path(target)
    return os.path.exists(path) and not (path.is_file() or path.is_dir())  # noqa: PTH110


def _put_in_place(staged: Path, target: str) -> None:
    if not is_stream(target):
        real = Path(os.path.realpath(target))
        if real.exists():
            shutil.copymode(real, staged)
        staged.replace(real)
        return
    with staged.open("rb") as content:
        if target in ("-", "/dev/stdout"):
            sys.stdout.flush()
            shutil.copyfileobj(content, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            with Path(target).open("ab") as stream:
                shutil.copyfileobj(content, stream)


@contextmanager
def _writing(target: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if is_out_of_room(error) and target == "-":  # it waits in the temporary folder
            raise no_temporary_room(str(error.strerror)) from None
        raise InputError(f"cannot be written: {error.strerror}", target) from None
