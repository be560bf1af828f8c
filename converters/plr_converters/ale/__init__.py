"""ALE, dated and undated, and AleRax, which writes ALE's labels."""

from functools import partial

from plr_converters.ale.branches import Dialect
from plr_converters.ale.trees import dialect_of, read, read_species
from plr_tool.kit import FileRule, Format, refusing

# ALE 1.0 puts the name of the species tree's file, and "_", before that of the family's. Nothing
# marks where it ends, so an unusual name stays part of the family's.
_SPECIES_FILE = (
    r"(?i:.*?\.(nwk?|nhx?|new|newick|\w*tree?|treefile|txt|phy|dnd|rooted)_"
    r"|(\w*?species_?tree|species(?!_tree)|tree)_)?"
)
_ALE_FILES = (
    FileRule(rf"(?=.*\.u?ml_rec$){_SPECIES_FILE}(?P<family>.+)\.u?ml_rec"),
    FileRule(r".+\.(ale|uTs|Ts|ucons_tree|cons_tree|spTree)", "log"),
)
_ALERAX_FILES = (
    FileRule(r"(?P<family>.+)_sample_(?P<sample>\d+)(\..*)?"),
    FileRule(r"(?P<family>.+?)(_samples)?\.(alerec|rec_uml)", "copy"),  # it omits some losses
    # Older releases only number their samples. Others number families so; the genes will tell.
    FileRule(r"(?P<family>.+?)(?<!_sample)_\d+\.xml", folder="all"),
    FileRule(r"(?P<family>.+)\.newick", "copy", folder="all"),
    FileRule(r".+_samples\.newick|.+_consensus_50\.newick", "log"),
    FileRule(r".+_(speciesEventCounts|eventCounts|eventcount|transfers)_\d+\.txt", "log"),
    FileRule(r".+_(meanSpeciesEventCounts|perspecies_eventcount|meanTransfers)\.txt", "log"),
    FileRule(r"(perspecies_eventcount|totalSpeciesEventCounts|(totalT|t)ransfers)\.txt", "log"),
    FileRule(r".+\.ccp|(ccpdim|per_fam_likelihoods|perSpeciesMissing)\.txt", "log"),
    FileRule(r"species_tree_(support_(kh|bp)|root_(llr|rell))\.newick", "log"),
    FileRule(r".+\.txt", "log", folder="checkpoint|model_parameters|origins|highways"),
)
_SUMMARIES = {
    r"\A#from\tto\tfreq": ("ALE's table of transfers", "Use the run's .uml_rec or .ml_rec file.")
}


def _format(
    dialect: Dialect, description: str, files: tuple[FileRule, ...] = (), results: str = ""
) -> Format:
    return Format(
        dialect,
        description,
        lambda source: source.parsed(dialect_of) == dialect,
        partial(read, dialect),
        read_species=read_species,
        priority=60,
        files=files,
        results=results,
        signature="reconciled G(-s)?:",
    )


FORMATS = (
    _format("ale-dated", "ALEml's .ml_rec"),
    _format("ale-undated", "ALEml_undated's .uml_rec", _ALE_FILES, "each family's .uml_rec of ALE"),
    _format(
        "alerax",
        "AleRax's .alerec and .rec_uml samples",
        _ALERAX_FILES,
        "AleRax's reconciliations/all",
    ),
    refusing("ale-summary", _SUMMARIES),
)
