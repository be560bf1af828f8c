"""Programs whose reconciliations are not read. Their files are named, with what to use instead."""

from plr_tool.kit import refusing

_CAPYBARA = {
    r"(?m)^#Symbiont tree\s+=": (
        "Capybara's list of solutions",
        "Run Jane's command line on the same NEXUS file, or eMPRess, and use that output.",
    )
}
_GRAMPA = {
    r"(?m)^mul\.tree\t": (
        "GRAMPA's mapping into trees that may hold a species twice",
        "For the ordinary species tree, `plr reconcile` makes the same from the gene trees.",
    )
}

FORMATS = (
    refusing("capybara", _CAPYBARA, results=True),
    refusing("grampa", _GRAMPA, results=True),
)
