"""What a command wants the plan to make of its runs."""

from enum import Enum, auto


class Grouping(Enum):
    SEPARATE = auto()  # each run's families by themselves, as for converting
    MATCHED = auto()  # a family holds the trees of every run that has it
    CONTEST = auto()  # the same, where each run is a method that should have every family
    COMPARED = auto()  # as MATCHED, but files, or the files of one folder, go by their genes
