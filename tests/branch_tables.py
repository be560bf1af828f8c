"""The table of `plr events`, by species."""

from running import DATA, rows, run

COUNTS = ("duplications", "transfers_in", "transfers_out", "losses", "originations", "copies")


def case(number):
    (folder,) = (DATA / "faults").glob(f"{number}-*")
    return folder


def counts(result, column):
    """The branches on which a count is not 0."""
    return {row["species"]: float(row[column]) for row in rows(result.stdout) if float(row[column])}


def all_counts(*arguments):
    """Every count, by the two species that tell its branch in any file."""
    table = rows(run("events", *arguments).stdout)
    return {
        (row["species_leaf_1"], row["species_leaf_2"], column): float(row[column])
        for row in table
        for column in COUNTS
    }
