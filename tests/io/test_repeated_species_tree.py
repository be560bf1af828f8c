"""The species tree that every file of a run repeats is parsed only once."""

import pytest
from running import DATA, PROGRAMS

import plr_tool

SPECIES = """<spTree>
<phylogeny><clade><name>X</name>
<clade><name>A</name></clade>
<clade><name>B</name></clade>
</clade></phylogeny>
</spTree>"""
GENES = """<recGeneTree><phylogeny><clade><eventsRec><speciation speciesLocation="X"/></eventsRec>
<clade><name>a</name><eventsRec><leaf speciesLocation="A"/></eventsRec></clade>
<clade><name>b</name><eventsRec><leaf speciesLocation="B"/></eventsRec></clade>
</clade></phylogeny></recGeneTree>"""
FILE = f"<recPhylo>\n{SPECIES}\n{GENES}\n</recPhylo>\n"


def test_each_file_has_the_tree_as_its_own(write):
    for name, text in (("one", FILE), ("two", FILE), ("other", FILE.replace("B", "C"))):
        (tree,) = plr_tool.read(write(name, text))
        assert tree.species_tree.species == ("A", "C" if name == "other" else "B")
        assert tree.species_tree.origin.file.endswith(name)


@pytest.mark.parametrize(("name", "line"), [("B", 5), ("b", 10)])
def test_a_fault_in_or_after_it_has_its_own_line(write, name, line):
    plr_tool.read(write("good", FILE))
    with pytest.raises(plr_tool.InputError, match=f"line {line}: the XML is not well-formed"):
        plr_tool.read(write("bad", FILE.replace(f"{name}</name>", f"{name}</nam>")))


def test_its_end_in_a_comment_is_no_end(write):
    text = FILE.replace("</phylogeny>\n</spTree>", "</phylogeny><!-- </spTree> --></spTree>")
    assert plr_tool.read(write("commented", text))[0].genes == ("a", "b")


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_repeated_tree_names_its_own_file(write, program):
    text = (DATA / "fam8/dl" / program).read_text()
    for name in ("one", "two", "three"):
        (tree,) = plr_tool.read(write(name, text))
        species = tree.history.species_tree
        for derived in (species, species.living, species.fully_labelled):
            assert derived.origin.file.endswith(name)
