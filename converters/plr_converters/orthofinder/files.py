"""What OrthoFinder calls its files, and where it puts them."""

from plr_tool.kit import FileRule

TREES = "Resolved_Gene_Trees"
TREE_FOLDERS = (TREES, "Recon_Gene_Trees")  # the second is that of version 2.2
_TREE_ENDINGS = ("txt", "nwk", "newick", "tre", "tree")  # people rename trees for their viewers
_TREE_ENDING = rf"\.({'|'.join(_TREE_ENDINGS)})"
ONE_TREE = rf"(?P<family>OG\d+)_tree{_TREE_ENDING}"

# From the folder of the trees: as since version 2.3, as in 2.2, and as if put beside the trees.
DUPLICATIONS = (
    "../Gene_Duplication_Events/Duplications.tsv",
    "../Duplications.csv",
    "Duplications.tsv",
)
SPECIES_TREE = tuple(
    f"{folder}SpeciesTree_rooted_node_labels.{ending}"
    for ending in _TREE_ENDINGS
    for folder in ("../Species_Tree/", "../", "")
)
ORTHOGROUPS = ("../Orthogroups/Orthogroups.tsv", "../../Orthogroups.csv", "Orthogroups.tsv")
UNASSIGNED = tuple(f"{path[:-4]}_UnassignedGenes{path[-4:]}" for path in ORTHOGROUPS)
HIERARCHICAL_ORTHOGROUPS = ("../Phylogenetic_Hierarchical_Orthogroups/N0.tsv",)

# No one else names a folder so, and none holds a result.
_OWN_FOLDERS = (
    "Comparative_Genomics_Statistics|Orthogroup_Sequences|Orthologues_[^/]+"
    "|Phylogenetic_Hierarchical_Orthogroups|Phylogenetically_Misplaced_Genes|Putative_Xenologs"
    "|Suspect_Orthologues"
    "|Single_Copy_Orthologue_Sequences|(Alignments|Sequences|Trees|SpeciesTrees)_ids"
    "|Distances_SpeciesTree|Potential_Rooted_Species_Trees"
)
# A user may well put results into these.
_COMMON_FOLDERS = (
    "Gene_Duplication_Events|MultipleSequenceAlignments|Orthogroups|Orthologues|Species_Tree"
    "|WorkingDirectory|Alignments|Sequences|Distances|dependencies|pickle|Results_.+"
)
RULES = (
    FileRule(ONE_TREE, folder="|".join(TREE_FOLDERS)),
    FileRule(rf"{TREES}\.txt"),
    FileRule(r"(Duplications|Orthogroups(_UnassignedGenes)?)\.[tc]sv", "companion"),
    FileRule(rf"SpeciesTree_rooted_node_labels{_TREE_ENDING}", "companion"),
    FileRule(r"Citation\.txt", "log"),
    FileRule(r"OG\d+_tree\.txt|Gene_Trees\.txt", "log", folder="Gene_Trees"),
    FileRule(r".+\.(txt|[tc]sv|fa|tre|phy|phylip)", "log", folder=_OWN_FOLDERS),
    FileRule(r".+\.([tc]sv|fa|dmnd|phy|pic|p(hr|in|sq))", "log", folder=_COMMON_FOLDERS),
    FileRule(
        r"(Log|Blast\d+_\d+|OG\d+(_tree_id)?|(Sequence|Species)IDs|SingleCopyOrthogroups"
        r"|(SpeciesTree|Orthogroups|.*OrthoFinder).*)\.txt",
        "log",
        folder=_COMMON_FOLDERS,
    ),
)
