"""OrthoFinder 2 and 3: resolved gene trees, a table of their duplications, and the LCA mapping."""

from plr_converters.orthofinder import files, trees
from plr_tool.kit import Format, refusing

_TABLES = {
    r"\AOrthogroup\t": (
        "one of OrthoFinder's tables",
        f"Give OrthoFinder's whole results folder, with the trees in {files.TREES}.",
    )
}

FORMATS = (
    Format(
        "orthofinder",
        "OrthoFinder 2 and 3",
        trees.recognise,
        trees.read,
        priority=96,  # its folders have many files, and a name tells quickly
        files=files.RULES,
        results=f"OrthoFinder's {files.TREES}",
        census=trees.census,
    ),
    refusing("orthofinder-table", _TABLES),
)
