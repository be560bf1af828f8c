"""What the report says, on trees small enough to work out by hand."""

import html
import re
from statistics import mean

import pytest
from running import DATA, compared, run

SPECIES = "((A,B)AB,(C,D)CD)R;"


def nhx(text):
    """From "(a,b)D@AB" or "(a,c)T@A>C", with each gene in the species of its first letter."""
    text = re.sub(r"\b([a-d])\d?\b", lambda gene: f"{gene[0]}[&&NHX:S={gene[1].upper()}]", text)
    text = re.sub(r"T@(\w+)>(\w+)", r"[&&NHX:S=\1:D=N:H=Y@\1@\2]", text)
    text = re.sub(r"\)S@(\w+)", r")[&&NHX:S=\1:D=N]", text)
    return re.sub(r"\)D@(\w+)", r")[&&NHX:S=\1:D=Y]", text) + ";\n"


@pytest.fixture
def inputs(write):
    def written(*runs):
        paths = [write(f"t{k}", "".join(map(nhx, trees.split()))) for k, trees in enumerate(runs)]
        labelled = (f"{label}={path}" for label, path in zip("XYZ", paths, strict=False))
        return [*labelled, "-s", write("s.nwk", SPECIES), "--alpha", "0.5"]

    return written


def said(arguments):
    source = run("compare", *arguments, "--report", "-").stdout.partition("<main>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", source)).split())


def test_a_transfer_against_a_duplication_with_losses(inputs):
    text = said(inputs("((a1,c)T@A>C,(a2,b)S@AB)D@AB", "((a1,c)S@R,(a2,b)S@AB)D@R"))
    assert "X and Y agree on 1 of 3 ancestral genes" in text
    assert "1 dispute, and PLR is 4," in text  # paths 2 + 1 and one label, in both directions
    assert "All of the distance lies at clades that both trees have" in text
    assert (
        "At the ancestor of a1, c, a2 and b, X has a duplication in AB and a transfer from A to C, "
        "whereas Y has a duplication in R and a speciation in R, with 2 losses (in CD and D). cost 4"
    ) in text


def test_separate_disputes_come_costliest_first(inputs):
    text = said(inputs("((a,b)S@AB,(c,d)S@CD)S@R", "((a,b)D@AB,(c,d)T@C>D)S@R"))
    assert re.search(
        "2 disputes .*1 At the ancestor of c and d, X has a speciation in CD, whereas Y has a "
        "transfer from C to D, with a loss in D. cost 2 2 At the ancestor of a and b, ",
        text,
    )


def test_one_rearrangement_is_one_dispute_of_the_gene_trees(inputs):
    text = said(inputs("((a,c)T@A>C,b)S@AB", "(a,(b,c)T@B>C)S@AB"))
    assert "1 dispute," in text and "All of the distance lies at clades that only one" in text
    assert "X has a transfer from A to C, whereas Y has a transfer from B to C." in text


def test_another_recipient_is_shown_although_plr_is_0(inputs):
    text = said(inputs("(a,c)T@A>C", "(a,c)T@A>CD"))
    assert "PLR is 0" in text and "No dispute" in text
    assert "they differ in 3 events that PLR does not count" in text  # two transfers and a loss


def test_samples_are_spoken_of_as_inputs(inputs):
    plain, early, moved = (f"((a,b){one},(c,d)S@CD)S@R" for one in ("S@AB", "D@AB", "T@A>B"))
    arguments = inputs(f"{plain} {plain} {early}", f"{moved} {early}")
    table = compared(*arguments)

    def mean_plr(sides):
        return f"{mean(float(r['plr']) for r in table if r['a'][0] + r['b'][0] == sides):.3g}"

    opening = said(arguments).partition("Who agrees")[0]
    assert f"X and Y are on average PLR {mean_plr('XY')} apart" in opening
    assert f"{mean_plr('XX')} among the 3 trees of X and {mean_plr('YY')} among the 2" in opening
    assert "2.2 of 3 ancestral genes" in opening  # one of the six pairs agrees on all three
    assert "#" not in opening


def test_what_all_inputs_agree_on(inputs):
    trees = [f"((a,b){ab}@AB,(c,d){cd}@CD)S@R" for ab, cd in ("SS", "DS", "SD")]
    assert "The 3 reconciliations all agree on 1 of 3 ancestral genes" in said(inputs(*trees))


def test_whole_runs_open_with_all_families():
    arguments = [DATA / "genome/truth", DATA / "genome/notung", "-s", DATA / "genome/species.nwk"]
    table = compared(*arguments)
    worst = max(table, key=lambda row: float(row["plr"]))
    assert (
        f"The runs hold {len(table)} families. Over those that two runs share, the mean PLR is "
        f"{mean(float(row['plr']) for row in table):.3g} "
        "between truth and notung. The families that are not shown in detail differ no more than "
        f"these: Family {worst['family']}: truth and notung agree on"
    ) in said(arguments)
