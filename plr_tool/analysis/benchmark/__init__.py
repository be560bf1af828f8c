"""Scores whole genomes, one family at a time.

In a worker, `family` makes one family's record under the run's `options`. `results` reads the
records back as the table and for the `summary`. `accuracy` counts what a method has in common with
the reference.
"""
