"""The table of `plr compare --means`, for a job that keeps only each family's means."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from plr_tool.analysis.compare.results import compare_family
from plr_tool.analysis.compare.tables import mean_lines
from plr_tool.analysis.shared.partners import no_partner
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.errors import InputError
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family


@dataclass(frozen=True)
class MeanDistances:
    """One family's scores between methods, averaged over their samples."""

    tight: bool  # whether the tight bound holds for all its trees
    rows: list[tuple[str, str, dict[str, float]]]  # two methods, and their `kept_columns`
    fault: InputError | None  # why some pairs of trees are in no row, which no warning has said


def mean_distances(family: Family, settings: Settings) -> MeanDistances:
    """Raises `InputError` if two trees put a gene in different species."""
    comparison, names = compare_family(family, settings, say_faults=False), settings.kept_columns
    rows = [
        (a, b, dict(zip(names, values, strict=True))) for _, a, b, values in comparison.means(names)
    ]
    trees, groups = comparison.trees, comparison.families
    fault = comparison.faults[0] if comparison.faults and len(trees) > 1 else None
    if not fault and len(groups) > 1:
        one, other = (group.trees[0] for group in groups[:2])
        fault = no_partner(one, [one, other], settings.shared_genes)
    return MeanDistances(comparison.scoring.tight, rows, fault)


def mean_distance_table(
    records: Iterable[tuple[str, MeanDistances]], settings: Settings, species: SpeciesTree
) -> Iterator[str]:
    """The lines for each family's name and record. Those are gone through twice."""
    scoring = Scoring.of(settings, species, all(record.tight for _, record in records))
    shown = [scoring.kept_as(name) for name in ("genes", *scoring.columns)]
    rows = (
        (family, a, b, [means[name] for name in shown])
        for family, record in records
        for a, b, means in record.rows
    )
    return mean_lines(scoring, rows)
