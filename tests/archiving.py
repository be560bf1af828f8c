"""Folders as archives."""

import shutil


def archived(folder, kind, into):
    """An archive that holds the folder, as `zip -r` or `tar` makes it."""
    return shutil.make_archive(into / folder.name, kind, folder.parent, folder.name)
