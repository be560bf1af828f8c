"""Scores whole genomes, one family at a time.

`discovery` matches files into families, `family` scores one in a worker, `runner` streams them all
into a `journal` on disk, and `results` reads that back as the table and the `summary`.
"""
