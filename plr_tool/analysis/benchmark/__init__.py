"""Scores whole genomes, one family at a time.

`discovery` matches files into families. In a worker, `samples` reads one and `family` scores it,
following the `plan`. `runner` streams them all into a `journal` on disk, and `results` reads that
back as the table and the `summary`.
"""
