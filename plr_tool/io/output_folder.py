"""A folder of outputs that appears whole, and replaces only what an earlier run of ours wrote."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from plr_tool.errors import InputError, listing
from plr_tool.io.outputs import Outputs

ADVICE = "Give a new or an empty folder."


def check_folder(
    folder: Path, names: Collection[str], earlier: Collection[str], outputs: Outputs
) -> None:
    """Fail now, rather than after a long run. `earlier` are the files of ours that it holds."""
    if not os.path.lexists(folder):
        outputs.make_folder(str(folder.parent))
        outputs.check(str(folder))
        return
    if not folder.is_dir():
        raise InputError("it is a file, and a folder is needed", str(folder), hint=ADVICE)
    try:
        held = {path.name for path in folder.iterdir() if not path.name.startswith(".")}
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(folder)) from None
    others = held.difference(earlier)
    if in_the_way := others.intersection(names) if earlier else others:
        cause = f"it holds files that are not a study's: {listing(in_the_way, 3)}"
        raise InputError(cause, str(folder), hint=ADVICE)
    for name in {*names, *earlier}:
        try:
            outputs.check(str(folder / name))
        except InputError as error:
            raise error.advising(ADVICE) from None


@contextmanager
def whole_folder(folder: Path, earlier: Collection[str]) -> Iterator[Path]:
    """A hidden folder to write in, whose files go to `folder` if all goes well."""
    is_new = not folder.exists()
    staged = (folder.parent if is_new else folder) / f".plr-{os.urandom(4).hex()}.part"
    try:
        staged.mkdir()
        yield staged
        if is_new:
            staged.rename(folder)
            return
        written = {path.name for path in staged.iterdir()}
        for name in written:
            (staged / name).replace(folder / name)
        for name in set(earlier) - written:
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(folder)) from None
    finally:
        with suppress(OSError):
            shutil.rmtree(staged)
