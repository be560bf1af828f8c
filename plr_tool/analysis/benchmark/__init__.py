"""Scores whole genomes, one family at a time.

In a worker, `family` scores one family, following the `options`. `results` runs that over all of
them, and reads the records back as the table and for the `summary`. `accuracy` counts what a
method has in common with the reference.
"""
