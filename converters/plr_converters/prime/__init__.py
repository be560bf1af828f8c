"""PrIME, and the simulators that took up its tags: JPrIME's GenPhyloData, and SaGePhy."""

from plr_converters.prime import reconciled, simulated
from plr_tool.kit import refusing

_TABLES = {
    r"\A# (GUEST-TO-HOST MAP|GUESTTREEGEN)": (
        "a table or log of SaGePhy or GenPhyloData",
        "Give the .unpruned.tree or .pruned.tree beside it, or the whole folder.",
    )
}

FORMATS = (reconciled.FORMAT, simulated.FORMAT, refusing("sagephy-table", _TABLES))
