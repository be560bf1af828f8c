"""Each rule of the plan, on the smallest layout that needs it, and on one just beside that."""

import re

import pytest
from running import rows, run

SPECIES = "((Ant,Bee)anc,Cat)top;"


def nhx(ant, bee, cat, event="N", tags=""):
    return (
        f"(({ant}[&&NHX:S=Ant],{bee}[&&NHX:S=Bee])[&&NHX:S=anc:D={event}],{cat}[&&NHX:S=Cat])"
        f"[&&NHX:S=top:D=N{tags}];\n"
    )


def xml(name, genes, events=""):
    ant, bee, cat = (
        f'<clade><name>{gene}</name><eventsRec>{events}<leaf speciesLocation="{home}"/></eventsRec></clade>'
        for gene, home in zip(genes.split(), ("Ant", "Bee", "Cat"), strict=True)
    )
    inner = '<clade><eventsRec><speciation speciesLocation="{}"/></eventsRec>{}{}</clade>'.format
    title = f"<name>{name}</name>" if name else ""
    return f"<recGeneTree><phylogeny>{title}{inner('top', inner('anc', ant, bee), cat)}</phylogeny></recGeneTree>\n"


X, Y, Z = (nhx(f"{k}a", f"{k}b", f"{k}c") for k in "xyz")
X2 = nhx("xa", "xb", "xc", "Y")  # X's genes, with another history
X_PART, X_SPELLED = nhx("xa", "xb", "wc"), nhx("Ant_xa", "Bee_xb", "Cat_xc")
SINGLE, SINGLE2 = (nhx("Ant", "Bee", "Cat", event) for event in "NY")
SIM, SIM2 = nhx("Ant_1", "Bee_2", "Cat_2"), nhx("Ant_1", "Bee_2", "Cat_3")  # a simulator's names
X_XML, BROKEN, PLAIN = xml("", "xa xb xc"), X[:30], "((xa,xb),xc);"


def ours(text, family):
    return text.replace("D=N];", f"D=N:PLR=1:FAMILY={family}];")


@pytest.fixture
def planned(write, tmp_path, monkeypatch):
    """Lay out files, and give the plan as "family" or "family (role)" by path, and what is said."""
    monkeypatch.chdir(tmp_path)

    def plan(files, *arguments, command="events"):
        for path, text in {"sp.nwk": SPECIES, **files}.items():
            write(path, text)
        runs = dict.fromkeys(path.partition("/")[0] for path in files) if not arguments else ()
        options = ["-s", "sp.nwk", "--plan", "plan.tsv", "-o", "out.tsv"]
        said = run(command, *runs, *arguments, *options, status=None).stderr
        found = {}
        for row in rows(tmp_path / "plan.tsv"):
            role = "" if row["role"] == "result" else f" ({row['role']})"
            found[row["path"]] = (found.get(row["path"], "") + f" {row['family']}{role}").strip()
        return [found[path] for path in files if path in found], said

    return plan


NONE = ""  # no warning at all
# fmt: off
ONE_RUN = {
    "a broken file": ({"r/f1.nhx": X, "r/x.tre": BROKEN}, "f1|x (left out)", "x.tre"),
    "broken clutter": ({"r/f1.nhx": X, "r/x.tre": "(a,(b"}, "f1|(other)", NONE),
    "a crash among results": ({"r/recA.txt": X, "r/gyrB.txt": "Killed"}, "recA|gyrB (left out)", "gyrB.txt"),
    "a crash elsewhere": ({"r/recA.txt": X, "r/b/gyrB.txt": "Killed"}, "recA|(other)", NONE),
    "a crash in a family's folder": ({"r/a/out.txt": X, "r/b/out.txt": "Killed"}, "a|b (left out)", "b/out.txt"),
    "notes among results": ({"r/recA.txt": X, "r/README.txt": "Hello"}, "recA|(other)", NONE),
    "an empty file of a family that has a result": ({"r/f1.nhx": X, "r/f2.out": Y, "r/f1.out": ""}, "f1|f2|(other)", NONE),
    "an input tree named like the results": ({"r/out/f1.txt": X, "r/in/f2.txt": PLAIN}, "f1|(companion)", NONE),
    "a plain tree in a result's place": ({"r/f1.txt": X, "r/f2.txt": PLAIN}, "f1|f2 (left out)", "f2.txt"),
    "a plain tree of another name": ({"r/f1.txt": X, "r/tree.txt": PLAIN}, "f1|(companion)", NONE),
    "an empty file with a program's name": ({"r/f1.nhx": X, "r/g_reconciliated.xml": ""}, "f1|g (left out)", "g_rec"),
    "text with a program's name": ({"r/f1.nhx": X, "r/g_sample_1.csv": "a,b"}, "f1|(other)", NONE),
    "another program's log": ({"r/f1.txt": X, "r/f1_transfers.txt": "A B"}, "f1|(other)", NONE),
    "a backup": ({"r/f1.nhx": X, "r/f1.nhx.bak": X}, "f1|(other)", NONE),
    "a log of the run's program": ({"r/f_reconciliated.xml": X_XML, "r/g_transfers.txt": Y}, "f|(other)", NONE),
    "a copy beside its result": ({"r/f_reconciliated.xml": X_XML, "r/f_reconciliated.nhx": X2}, "f|(repeat)", NONE),
    "a copy alone": ({"r/f_reconciliated.xml": X_XML, "r/g_reconciliated.nhx": Y}, "f|g", NONE),
    "two formats": ({"r/f.nhx": X, "r/f.xml": X_XML}, "f (repeat)|f", NONE),
    "two formats that differ": ({"r/f.nhx": X2, "r/f.xml": X_XML}, "f|f", "count as samples"),
    "two formats in two folders": ({"r/a/f1.nhx": X, "r/b/f1.xml": X_XML}, "f1|f1", "count as samples"),
    "samples that agree": ({"r/f_sample_1.nhx": X, "r/f_sample_2.xml": X_XML}, "f|f", NONE),
    "samples in two folders": ({"r/a/f1_sample_1.nhx": X, "r/b/f1_sample_2.nhx": X2}, "f1|f1", "count as samples"),
    "a sample and another file": ({"r/f_sample_1.nhx": X, "r/f.nhx": X2}, "f|f", "count as samples"),
    "a number that recurs": ({"r/f.a_out1": X, "r/f.b_out1": X2, "r/f.b_out2": X}, "f.a|f.b|f.b", "more than once"),
    "a broken sample": ({"r/a/f1_out1": X, "r/a/g1_out1": Z, "r/b/f1_out1": Y, "r/b/f1_out2": BROKEN, "r/c/f1_out1": BROKEN, "r/b/h1_out1": SINGLE, "r/c/k1_out1": SINGLE2, "r/c/m1_out1": nhx("ma", "mb", "mc")}, "a/f1|g1|b/f1|b/f1 (left out)|c/f1 (left out)|h1|k1|m1", "f1_out2"),
    "the last stage": ({"r/f.rooting.0": X, "r/f.rooting.0.rearrange.0": X2, "r/f.rooting.0.rearrange.1": X}, "f (repeat)|f|f", NONE),
    "words that differ": ({"r/all.rpoB.txt": SINGLE, "r/all.recA.txt": SINGLE2}, "all.rpoB|all.recA", NONE),
    "words that differ in one of many families": ({"r/f.fast.txt": X, "r/f.slow.txt": X2, "r/g.txt": Y}, "f|f|g", "count as samples"),
    "a general name": ({"r/a/out.txt": SINGLE, "r/b/out.txt": SINGLE2}, "a|b", NONE),
    "a name in one folder": ({"r/a/out.txt": X, "r/b/other.txt": Y}, "out|other", NONE),
    "a family's name in two folders": ({"r/a/f1.txt": X, "r/b/f1.txt": Y}, "a/f1|b/f1", NONE),
    "reruns of one family": ({"r/run1/recA.txt": X, "r/run2/recA.txt": X2}, "recA|recA", "count as samples"),
    "numbered folders of families": ({"r/run1/out.txt": X, "r/run2/out.txt": Y}, "run1|run2", NONE),
    "folders of several names": ({"r/a/recA.txt": SINGLE, "r/a/rpoB.txt": SINGLE, "r/b/recA.txt": SINGLE2}, "recA|rpoB|b", NONE),
    "two programs in each family's folder": ({"r/a/one.txt": X, "r/a/two.txt": X2, "r/b/one.txt": Y, "r/b/two.txt": Y}, "a|a|b|b", "count as samples"),
    "only what differs between paths": ({"r/a/trees/f1.txt": X, "r/b/trees/f1.txt": Y}, "a/f1|b/f1", NONE),
    "a name inside": ({"r/1.xml": xml("kinase", "xa xb xc"), "r/2.xml": xml("lipase", "ya yb yc")}, "kinase|lipase", NONE),
    "a name inside that all have": ({"r/recA.xml": xml("0", "Ant Bee Cat"), "r/f10.xml": xml("0", "Ant Bee Cat")}, "recA|f10", NONE),
    "samples with names of their own": ({"r/f_sample_1.xml": xml("t1", "xa xb xc"), "r/f_sample_2.xml": xml("t2", "xa xb xc")}, "f|f", NONE),
    "views": ({"r/sim_fam0.xml": xml("fam0", "xa xb xc"), "r/sim_fam0_pruned.xml": xml("fam0", "xa xb xc")}, "fam0|fam0 (repeat)", NONE),
    "replicates with a name inside": ({"r/fam0_rep1.xml": xml("fam0", "xa xb xc"), "r/fam0_rep2.xml": xml("fam0", "xa xb xc")}, "fam0|fam0", "count as samples"),
    "our output": ({"r/f.xml": X_XML, "r/all.nhx": ours(X2, "f") + ours(Y, "g")}, "f|f (repeat) g (left out)", "only plr's own"),
    "our output beside ours": ({"r/f.nhx": ours(X, "f"), "r/all.nhx": ours(X2, "f")}, "f|f (repeat)", NONE),
    "samples in a joined file": ({"r/all.nhx": X + X2 + Y + Z}, "all#1 all#2 all#3", NONE),
    "reused names in a joined file": ({"r/all.nhx": SIM + SIM + SIM2 + nhx("Ant_1", "Bee_1", "Cat_3")}, "all#1 all#2 all#3 all#4", NONE),
    "joined single-copy trees": ({"r/all.nhx": SINGLE + SINGLE2}, "all", "one gene in each"),
    "a program's single-copy samples": ({"r/f_samples.nhx": SINGLE + SINGLE2}, "f", NONE),
    "a joined file beside its parts": ({"r/f1.nhx": SIM, "r/f2.nhx": SIM2, "r/all.nhx": SIM + SIM2}, "f1|f2|all#1 all#2", "more than once"),
    "a joined file beside other families": ({"r/f1.nhx": SIM, "r/all.nhx": SIM + SIM2}, "f1|all#1 all#2", NONE),
    "a rerun of a simulated family": ({"r/f1.nhx": SIM, "r/f1_new.nhx": SIM, "r/f2.nhx": SIM2}, "f1|f1_new|f2", "more than once"),
    "settings of simulated families": ({"r/f_1_a.nhx": SIM, "r/f_1_b.nhx": SIM, "r/f_2_a.nhx": SIM2, "r/f_2_b.nhx": SIM2}, "f_1_a|f_1_b|f_2_a|f_2_b", "more than once"),
    "single-copy families that start alike": ({"r/atp_A.nhx": SINGLE, "r/atp_B.nhx": SINGLE, "r/recA.nhx": SINGLE}, "atp_A|atp_B|recA", NONE),
    "numbered outputs of several families": ({"r/output1.txt": SINGLE, "r/output2.txt": SINGLE2, "r/output3.txt": X}, "output1|output2|output3", NONE),
    "numbered files in families' folders": ({"r/a/1.txt": X, "r/a/2.txt": X2, "r/b/1.txt": Y, "r/b/2.txt": Y}, "a|a|b|b", "count as samples"),
    "folders with dots": ({"r/HLA.A/out.txt": X, "r/HLA.B/out.txt": Y}, "HLA.A|HLA.B", NONE),
    "folders with endings": ({"r/a.nwk/out.txt": X, "r/b.nwk/out.txt": Y}, "a|b", NONE),
    "a job that left only its log": ({"r/a/out.txt": X, "r/a/job.log": "ok", "r/b/out.txt": Y, "r/b/job.log": "ok", "r/c/job.log": "no"}, "a|(other)|b|(other)|(other)", "other files of: c "),
    "an input without a result": ({"r/f1.nhx": X, "r/f2.nhx": Y, **dict.fromkeys(["r/in/f1.fa", "r/in/f2.fa", "r/in/f3.fa", "r/in/all.fa"], ">a")}, "f1|f2|(other)|(other)|(other)|(other)", "other files of: f3 "),
    "lone trees in a joined file": ({"r/all.nhx": X + X2 + Y + Z + SINGLE}, "all#1 all#2 all#3 all#4 all#5", "more than once"),
    "named samples among lone trees": ({"r/all.nhx": ours(X, "f") * 2 + ours(Y, "g") + ours(Z, "h") + ours(SINGLE, "k")}, "f g h k", NONE),
    "one name twice in a file": ({"r/all.nhx": ours(X, "f") + ours(Y, "f")}, "all#1 all#2", NONE),
    "a simulator's genes": ({"r/f1.nhx": SIM, "r/f2.nhx": SIM2}, "f1|f2", NONE),
    "real genes beside one like a species": ({"r/f1.nhx": nhx("Ant_1", "recA", "xc"), "r/f2.nhx": nhx("Ant_1", "recA", "wc")}, "f1|f2", "share genes"),
    "a table that is no study": ({"r/a/f1.nhx": X, "r/a/families.tsv": "f1"}, "f1|(other)", NONE),
    "one number in two folders": ({"r/a/1.nhx": X, "r/b/1.nhx": X2}, "1|1", "count as samples"),
    "a program's result in two folders": ({"r/a/f1_reconciliated.xml": X_XML, "r/b/f1_reconciliated.xml": X_XML}, "f1|f1", "count as samples"),
    "the fuller view": ({"r/a_fam0.xml": xml("fam0", "xa xb xc"), "r/b_fam0.xml": xml("fam0", "xa xb xc") * 2}, "fam0 (repeat)|fam0", NONE),
    "tables that end as a study's do": ({"r/a/f1.nhx": X, "r/a/all_families.tsv": "f1", "r/a/old_plan.tsv": "f1"}, "f1|(other)|(other)", NONE),
    "a result in a study's folder": ({"r/a/f1.nhx": X, "r/a/families.tsv": "f1", "r/a/plan.tsv": "f1", "r/a/consensus.nhx": Y}, "f1|(other)|(other)|(other)", NONE),
    "an empty file in its family's folder": ({"r/recA/recA.txt": X, "r/rpoB/rpoB.txt": ""}, "recA|rpoB (left out)", "rpoB.txt"),
    "a gene that starts as clutter does": ({"r/TP53.txt": X, "r/MAPK1.txt": "", "r/genemap.txt": ""}, "TP53|MAPK1 (left out)|(other)", "MAPK1.txt"),
    "replicates of simulated symbols": ({"r/recA_1.nhx": SIM, "r/recA_2.nhx": SIM, "r/gyrB.nhx": SIM2}, "recA_1|recA_2|gyrB", "more than once"),
    "settings before simulated families": ({"r/D2_f1.nhx": SIM, "r/D3_f1.nhx": SIM, "r/D2_f2.nhx": SIM2, "r/D3_f2.nhx": SIM2}, "D2_f1|D3_f1|D2_f2|D3_f2", "more than once"),
    "a copy of a single-copy family": ({"r/f1.nhx": SINGLE, "r/Copy of f1.nhx": SINGLE, "r/f2.nhx": SINGLE}, "f1|Copy of f1|f2", "more than once"),
    "replicates of single-copy symbols": ({f"r/{name}.nhx": SINGLE for name in ("E_1", "E_2", "M_1", "M_2")}, "E_1|E_2|M_1|M_2", "more than once"),
    "simulated families that are alike by chance": ({"r/f_1.nhx": SIM, "r/f_2.nhx": SIM, "r/f_3.nhx": SIM2}, "f_1|f_2|f_3", NONE),
    "a log that bears its folder's name": ({"r/a/a.txt": X, "r/a/a.log": "ok", "r/b/b.txt": Y, "r/b/b.log": "ok", "r/c/c.log": "no"}, "a|(other)|b|(other)|(other)", "other files of: c "),
    "a symbol's gene tree without a result": ({"r/recA.txt": X, "r/gyrB.txt": Y, **{f"r/in/{name}.nwk": PLAIN for name in ("recA", "gyrB", "rpoB")}}, "recA|gyrB|(companion)|(companion)|(companion)", "other files of: rpoB "),
    "a family that lacks its input": ({"r/f1.nhx": X, "r/f2.nhx": Y, "r/f3.nhx": Z, **{f"r/f{k}.fa": ">a" for k in (2, 3, 4)}}, "f1|f2|f3|(other)|(other)|(other)", "other files of: f4 "),
    "the logs of the only other family": ({"r/a.txt": X, **{f"r/{name}_{end}.log": "ok" for name in "ab" for end in ("tree", "model")}}, "a|(other)|(other)|(other)|(other)", "other files of: b "),
    "a species tree with a log": ({"r/f1.nhx": X, "r/f2.nhx": Y, **{f"r/{name}.nwk.log": "ok" for name in ("f1", "f2", "species")}}, "f1|f2|(other)|(other)|(other)", NONE),
    "our output under another name": ({"r/f.xml": X_XML, "r/all.nhx": ours(Y, "g")}, "f|g", "own output counts as 1 family of this run: r/all.nhx"),
    "a copy of another sample": ({"r/f_reconciliationsFile_1.xml": X_XML, "r/f_reconciliationsFile_1.txt": X, "r/f_reconciliationsFile_2.txt": X2}, "f|(repeat)|f", NONE),
    "real genes in two families": ({"r/f1.nhx": X, "r/f2.nhx": X_PART}, "f1|f2", "share genes"),
}
TWO_RUNS = {
    "a name": ({"a/f1.nhx": X, "a/f2.nhx": Y, "b/f2.nhx": Y, "b/f1.nhx": X2}, "f1|f2|f2|f1", NONE),
    "a name and some genes": ({"a/f1.nhx": X, "b/f1.nhx": X_PART, "b/g.nhx": X2}, "f1|f1|g", "share genes"),
    "a name and another spelling": ({"a/f1.nhx": X, "b/f1.nhx": X_SPELLED}, "f1|f1", NONE),
    "a name alone": ({"a/f1.nhx": X, "b/f1.nhx": Y}, "f1|f1", "shares no gene"),
    "a name and a broken file": ({"a/f1.nhx": BROKEN, "a/f2.nhx": Y, "b/f1.nhx": X, "b/f2.nhx": Y}, "f1 (left out)|f2|f1|f2", r"^(?!.*shares no)"),
    "genes before a name alone": ({"a/f1.nhx": X, "a/f2.nhx": Y, "b/f1.nhx": Y, "b/f2.nhx": X2}, "f1|f2|f2|f1", "by their genes"),
    "genes in another spelling": ({"a/f1.nhx": X, "b/g.nhx": X_SPELLED}, "f1|f1", "by their genes"),
    "genes that two have": ({"a/f1.nhx": X, "a/f2.nhx": X2, "b/g.nhx": X}, "f1|f2|g", "lacks"),
    "genes that two others have": ({"a/g.nhx": X, "b/f1.nhx": X, "b/f2.nhx": X2}, "g|f1|f2", "lacks"),
    "the file's name": ({"a/f1.xml": xml("kinase", "xa xb xc"), "b/f1.nhx": X2}, "f1|f1", NONE),
    "the start of a name": ({"a/f1.nhx": X, "b/f1.D2.nhx": X2}, "f1|f1", NONE),
    "the starts of both": ({"a/f1.D1.nhx": X, "b/f1.D2.nhx": X2}, "f1|f1", "part of their names"),
    "the starts of both alone": ({"a/f1.D1.nhx": X, "b/f1.D2.nhx": Y}, "f1.D1|f1.D2", "lacks"),
    "a prefix": ({"a/f1.nhx": SINGLE, "a/f2.nhx": SINGLE, "b/S_f1.nhx": SINGLE2, "b/S_f2.nhx": SINGLE}, "f1|f2|f1|f2", NONE),
    "several that start alike": ({"a/f1.nhx": X, "b/f1.D1.nhx": X, "b/f1.D2.nhx": X2}, "f1|f1|f1", "count as samples"),
    "several with other genes": ({"a/f1.nhx": X, "b/f1.D1.nhx": X2, "b/f1.D2.nhx": Y}, "f1|f1|f1.D2", "lacks"),
    "several that start like another": ({"a/f1.D0.nhx": X, "b/f1.D1.nhx": X, "b/f1.D2.nhx": X2}, "f1.D0|f1.D1|f1.D2", "lacks"),
    "a position": ({"a/f1.nhx": SINGLE, "a/f2.nhx": SINGLE2, "b/g1.nhx": SINGLE, "b/g2.nhx": SINGLE}, "f1|f2|f1|f2", "check its order"),
    "a position in a joined file": ({"a/all.nhx": X + SINGLE * 2, "b/f1.nhx": X, "b/f2.nhx": SINGLE, "b/f3.nhx": SINGLE}, "f1 f2 f3|f1|f2|f3", "check its order"),
    "a position with other genes": ({"a/f1.nhx": SINGLE, "a/f2.nhx": SINGLE, "a/f3.nhx": X, "b/all.nhx": SINGLE * 2 + Y}, "f1|f2|f3|all#1 all#2", "lacks"),
    "files named after programs": ({"one.nhx": X, "two.nhx": X2}, "1|1", NONE),
    "a file and a folder": ({"one.nhx": X, "b/f1.nhx": X2}, "f1|f1", NONE),
    "single-copy files": ({"p_reconciliated.nhx": SINGLE, "q_reconciliated.nhx": SINGLE2}, "p|q", NONE),
    "files with real genes": ({"p_reconciliated.nhx": X, "q_reconciliated.nhx": X2}, "1|1", NONE),
    "files of two programs": ({"p_reconciliated.nhx": SINGLE, "q.nwk.reconciled": SINGLE2}, "1|1", NONE),
    "files that are replicates": ({"run1_reconciliated.nhx": SINGLE, "run2_reconciliated.nhx": SINGLE2}, "1|1", NONE),
    "a file with a log's name": ({"p_reconciliated.xml": X_XML, "p_transfers.txt": X2}, "1|1", NONE),
}
# fmt: on


@pytest.mark.parametrize("name", ONE_RUN | TWO_RUNS)
def test_rule(planned, name):
    files, expected, warning = (ONE_RUN | TWO_RUNS)[name]
    found, said = planned(files)
    warnings = " ".join(line for line in said.splitlines() if not line.startswith("Note"))
    assert "|".join(found) == expected
    assert re.search(warning, warnings) if warning else warnings == ""


@pytest.mark.parametrize("arguments", [["a/p_out1", "b/q_out1"], ["one=a/p_out1", "two=a/q_out1"]])
def test_single_copy_files_of_two_folders_or_labels_are_methods(planned, arguments):
    files = {"a/p_out1": SINGLE, "a/q_out1": SINGLE2, "b/q_out1": SINGLE2}
    assert planned(files, *arguments)[0] == ["1", "1"]


def test_a_contests_files_are_one_family_whatever_their_genes(planned):
    assert planned({"p.nhx": X, "q.nhx": X_PART}, command="benchmark")[0] == ["1", "1"]
    assert planned({"a/p.nhx": X, "b/q.nhx": X_PART}, command="benchmark")[0] == ["p", "q"]
    assert planned({"p.nhx": X, "c/q.nhx": Y}, command="benchmark")[0] == ["p", "q"]
    sheet = {"p.nhx": X, "q.nhx": X2, "s.tsv": "f\ta\tp.nhx\ng\tb\tq.nhx\n"}
    assert planned(sheet, "--sheet", "s.tsv", command="benchmark")[0] == ["f", "g"]


def test_a_pattern_names_and_leaves_out(planned):
    files = {
        "r/OG1_a.nhx": X,
        "r/OG1_b.nhx": X_PART,
        "r/misc.nhx": Y,
        "r/OG2.nhx": BROKEN,
        "r/x.nhx": BROKEN,
    }
    found, said = planned(files, "r", "--family-pattern", r"OG\d+")
    assert found == ["OG1", "OG1", "(left out)", "OG2 (left out)", "(other)"]
    assert "leaves out 1 file: r/misc.nhx" in said and "OG1 differ in their genes" in said
    assert "OG2.nhx, line 1" in said


def test_a_pattern_names_a_file_that_is_given_by_itself(planned):
    files = {"r/OG1.nhx": X, "r/OG2.nhx": Y, "best_OG2_v3.nhx": Y, "other.nhx": Z}
    assert planned(files, "r", *list(files)[2:], "--family-pattern", r"OG\d+")[0] == [
        "OG1", "OG2", "OG2", "other",
    ]  # fmt: skip


@pytest.mark.parametrize("row", ["\tm\tr/f.nhx.bak\t\tresult", "f\tm\tr/f.nhx.bak\t\t"])
def test_the_sheet_overrules_a_name(planned, row):
    sheet = f"family\tmethod\tpath\ttrees\trole\n{row}\n\tm\tr/g.nhx.bak\t\t\nh\tm\tr/h.txt\t\t\n"
    files = {"r/f.nhx.bak": X, "r/g.nhx.bak": Y, "r/h.txt": "Killed", "s.tsv": sheet}
    assert planned(files, "--sheet", "s.tsv")[0] == ["f", "(other)", "h (left out)"]


def test_a_sheet_may_not_give_one_tree_two_families(planned, tmp_path):
    head = "family\tmethod\tpath\ttrees\trole\nf\tm\tall.nhx\t1 to 2\n"
    files = {"all.nhx": SINGLE * 3, "s.tsv": head + "g\tm\tall.nhx\t3.0\n"}
    assert planned(files, "--sheet", "s.tsv")[0] == ["f g"]
    files["s.tsv"] = head + "g\tm\tall.nhx\t2 to 3\n"
    assert "s.tsv, line 3: an earlier row" in planned(files, "--sheet", "s.tsv")[1]
    files["s.tsv"] = head + "g\tm\tall.nhx\t3 to 4\n"
    assert "more than its 3 trees" in planned(files, "--sheet", "s.tsv")[1]


@pytest.mark.parametrize("arguments", [["r", "--family-pattern", "(f1)"], ["--sheet", "sheet.tsv"]])
def test_naming_a_family_makes_no_samples_of_its_stages(planned, arguments):
    files = {"r/f1.rooting.0": X, "r/f1.rooting.0.rearrange.0": X2, "sheet.tsv": "f1\tm\tr\n"}
    assert planned(files, *arguments)[0] == ["f1 (repeat)", "f1"]


@pytest.mark.parametrize("family", ["", "all"])
def test_a_sheets_row_for_a_file_overrules_that_for_its_folder(planned, family):
    files = {"r/f1.nhx": X, "r/f2.nhx": Y, "sheet.tsv": f"family\tmethod\tpath\n{family}\tm\tr\nrecA\tm\tr/f1.nhx\n"}  # fmt: skip
    assert planned(files, "--sheet", "sheet.tsv")[0] == ["recA", family or "f2"]


def test_a_mistyped_path_is_no_header(planned):
    files = {"r/f2.nhx": Y, "sheet.tsv": "f1\tone\tr/f1.nhx\nf2\ttwo\tr/f2.nhx\n"}
    assert "r/f1.nhx: cannot be read" in planned(files, "--sheet", "sheet.tsv")[1]


def test_a_sheets_folder_may_hold_clutter(planned):
    files = {"r/a.nhx": X, "r/README.txt": "Hello", "s.tsv": "f\tm\tr\n"}
    assert planned(files, "--sheet", "s.tsv")[0] == ["f", "(other)"]


def test_a_picked_family_is_found_under_another_name(planned):
    trees = [nhx(f"a{k}x", f"b{k}x", f"c{k}x") for k in range(45)]
    files = {f"{run}{k}.nhx": tree for run in ("a/f", "b/g") for k, tree in enumerate(trees)}
    found = dict(zip(files, planned(files, "a", "b", "--family", "f7")[0], strict=True))
    assert [path for path in files if found[path] == "f7"] == ["a/f7.nhx", "b/g7.nhx"]


def test_a_sheet_may_list_a_whole_file_for_two_families(planned):
    files = {"one.nhx": X, "s.tsv": "f\tm\tone.nhx\ng\tm\tone.nhx\n"}
    found, said = planned(files, "--sheet", "s.tsv")
    assert found == ["f g"] and "count more than once" in said


def test_a_folder_for_each_family_is_no_contest(planned):
    files = {"r/f1/a.nhx": X, "r/f1/b.nhx": X2, "r/f2/a.nhx": Y, "r/f2/b.nhx": Y}
    assert "a folder for each family" in planned(files, command="benchmark")[1]
    files = {"q/a/f1.nhx": SINGLE, "q/a/f2.nhx": SINGLE, "q/b/f1.nhx": SINGLE, "q/b/f2.nhx": SINGLE}
    assert "2 families scored" in planned(files, command="benchmark")[1]


def test_a_sheets_family_is_matched_by_that_name_alone(planned):
    sheet = "f\ta\ta/1.nhx\ng\ta\ta/2.nhx\nf\tb\tb/1.nhx\n\tb\tb/2.nhx\n"
    files = {"a/1.nhx": X, "a/2.nhx": Y, "b/1.nhx": Y, "b/2.nhx": Y, "s.tsv": sheet}
    assert planned(files, "--sheet", "s.tsv")[0] == ["f", "g", "f", "2"]


def test_families_that_a_sheet_states_overrule_the_genes_in_compare(planned):
    files = {
        "p.nhx": X,
        "q.nhx": X2,
        "r.nhx": X,
        "s.tsv": "f\ta\tp.nhx\nf\tb\tq.nhx\ng\tc\tr.nhx\n",
    }
    assert planned(files, "--sheet", "s.tsv", command="compare")[0] == ["f", "f", "g"]
    assert planned(files, "p.nhx", "q.nhx", "r.nhx", command="compare")[0] == ["1"] * 3


def test_the_species_tree_is_told_from_gene_trees_and_other_trees(write):
    write("r/recA.nhx", SINGLE)
    write("r/in/recA.tre", "((Ant,Cat)anc,Bee)top;")
    write("r/a.tre", "((Ant,Cat),Bee);")
    write("r/b.tre", "(((p,q),r),s);")
    folder = write("r/c.tre", SPECIES).parent
    assert "is that of " + str(folder / "c.tre") in run("events", folder).stderr
