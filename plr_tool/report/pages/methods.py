"""The methods paragraph."""

from plr_tool import __version__
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.report.drawings.style import short

CITATION = (
    "López Sánchez, Ramírez-Rafael, Flores-Lamas, Hernández-Rosales and Lafond, 2024, "
    "arXiv:2407.06367"
)
_MEASURES = {
    "rf": "the Robinson-Foulds distance",
    "lrf": "the labelled Robinson-Foulds distance (Briand et al., 2022)",
    "elrf": (
        "an upper bound on the edge-based labelled Robinson-Foulds distance (Briand et al., 2020)"
    ),
}
_BOUNDS = {
    "tight": "its upper bound for duplication-loss reconciliations",
    "general": "its general upper bound, which allows transfers",
    "max": "the largest value in the family",
    "parle": "the bound that the program parle uses",
}


def paragraph(scoring: Scoring, species: int) -> str:
    settings = scoring.settings
    given = f"{settings.alpha} = " if "/" in str(settings.alpha) else ""
    path = "summed branch lengths" if settings.use_lengths else "numbers of edges"
    rooting = "unrooted" if settings.unrooted else "rooted"
    further = ", ".join(_MEASURES[name] for name in settings.further_measures)
    sentences = [
        f"Reconciliations were compared with plr-tool {__version__} by the Path-Label "
        f"Reconciliation (PLR) dissimilarity ({CITATION}), with α = {given}{short(scoring.alpha)} "
        f"on a tree of n = {species:,} species and with paths measured as {path}.",
        "Losses were removed, and transfers were treated as a third event, mapped to the donor.",
        settings.shared_genes and "Each pair was restricted to its common genes.",
        settings.allow_leaf_mismatch and "A gene's species was allowed to differ within a pair.",
        settings.ldr and "Trees were first contracted to their least duplication-resolved form.",
        f"PLR was normalised by {_BOUNDS[scoring.bound_name]}.",
        further and f"Also computed, on {rooting} trees: {further}.",
    ]
    return " ".join(sentence for sentence in sentences if sentence)
