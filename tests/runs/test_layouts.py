"""Known histories, laid out as people do. Each layout gives the clean result, or a warning."""

import gzip
import random

import pytest
from archiving import archived
from running import rows, run

SPECIES = "((Ant,Bee)anc,Cat)top;"
NAMES = {
    "symbol": ["rpoB", "gyrB", "recA", "dnaK", "ftsZ"],
    "cog": ["COG0012", "COG0016", "COG0048", "COG0049", "COG0052"],
    "number": ["1", "2", "10", "11", "101"],
    "hog": [f"N0.HOG000{k}" for k in range(5)],
}
# Each gives the path of a family's sample. These names say which files are one family's samples.
CLEAR = [
    "{family}_sample_{sample}.nhx",
    "{family}.nwk.reconciled.{sample}",
    "{family}/recon{sample}",
    "{family}/tree1_reconciliation{sample}",
    "results/{family}_out{sample}",
    "{family}.nhx",
    "{family}/output.txt",
    "{family}/{family}.treefile.nhx",
    "batch{batch}/{family}.nhx",
    "all.nhx",
]
UNCLEAR = [
    "{family}_rep{sample}.nhx",
    "{family}.{sample}.nhx",
    "{family}/run{sample}.nhx",
    "rep{sample}/{family}.nhx",
    "run{sample}/{family}_sample_0.nhx",
    "Results_May0{sample}/{family}/output.txt",
]
CLUTTER = {
    "README.txt": "What was run, and why.\n",
    "job.log": "",
    "model.bin": "\0\1\2\xff",
    "alignments/{family}.phy": "3 4\nAnt ACGT\n",
    "trees/{family}.treefile": "((x,y),z);\n",
    "{family}.fa": ">x\nACGT\n",
}


def tree(genes, duplications):
    """Ant's genes are joined by duplications, and so many of the two nodes above are too."""
    ants, (bee, cat) = genes[:-2], genes[-2:]
    text = f"{ants[0]}[&&NHX:S=Ant]"
    for ant in ants[1:]:
        text = f"({text},{ant}[&&NHX:S=Ant])[&&NHX:S=Ant:D=Y]"
    text = f"({text},{bee}[&&NHX:S=Bee])[&&NHX:S=anc:D={'NY'[duplications > 0]}]"
    return f"({text},{cat}[&&NHX:S=Cat])[&&NHX:S=top:D={'NY'[duplications > 1]}];\n"


def lay_out(folder, layout, names, rng, is_single_copy):
    """Write a run, and return each family's mean number of duplications."""
    samples, means, texts = rng.randint(2, 3), [], {}
    for number, family in enumerate(names):
        ants = [f"WP{number}{k}x.1" for k in range(rng.randint(1, 3))]
        genes = ["Ant", "Bee", "Cat"] if is_single_copy else [*ants, f"b{family}z", f"c{number}z"]
        drawn = [rng.randint(0, 2) for _ in range(samples)]
        means.append(len(genes) - 3 + sum(drawn) / samples)
        for sample, duplications in enumerate(drawn, 1):
            path = layout.format(family=family, sample=sample, batch=number % 2)
            texts[path] = texts.get(path, "") + tree(genes, duplications)
    texts["species.nwk"] = SPECIES
    for name, text in CLUTTER.items() if rng.random() < 0.5 else ():
        texts |= {name.format(family=family): text for family in names}
    squeeze = rng.random() < 0.3
    for path, text in texts.items():
        target = folder / (path + ".gz" * squeeze)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes((gzip.compress if squeeze else bytes)(text.encode("latin-1")))
    return means


def duplications(result):
    found = {}
    for row in rows(result.stdout):
        key = row["method"], row["family"]
        found[key] = found.get(key, 0) + float(row["duplications"])
    return found


def draw(seed, layouts, tmp_path, method="run"):
    rng = random.Random(seed)
    layout, names = layouts[seed % len(layouts)], rng.choice(list(NAMES.values()))
    names = names[: rng.randint(2, 5)]
    # In one joined file nothing at all can tell single-copy families from samples.
    is_single_copy = rng.random() < 0.4 and layout != "all.nhx"
    means = lay_out(tmp_path / method, layout, names, rng, is_single_copy)
    given = (
        archived(tmp_path / method, "zip", tmp_path) if rng.random() < 0.2 else tmp_path / method
    )
    return given, dict(zip(names, means, strict=True)), layout


def events(*arguments, tmp_path):
    """The result, once the plan has been seen to give it again."""
    result = run("events", *arguments, "--per-family", "--plan", tmp_path / "plan.tsv")
    assert run("events", "--sheet", tmp_path / "plan.tsv", "--per-family").stdout == result.stdout
    return result


@pytest.mark.parametrize("seed", range(60))
def test_a_layout_that_names_its_families_gives_the_clean_result(tmp_path, seed):
    given, means, layout = draw(seed, CLEAR, tmp_path)
    result = events(given, tmp_path=tmp_path)
    found = {family: count for (_, family), count in duplications(result).items()}
    if layout == "all.nhx":
        found = dict(zip(means, found.values(), strict=True))
    assert found == pytest.approx(means) and "Warning" not in result.stderr


@pytest.mark.parametrize("seed", range(48))
def test_any_other_layout_gives_it_or_a_warning_that_names_files(tmp_path, seed):
    given, means, _ = draw(seed, UNCLEAR, tmp_path)
    result = events(given, tmp_path=tmp_path)
    is_clean = sorted(duplications(result).values()) == pytest.approx(sorted(means.values()))
    warnings = [line for line in result.stderr.splitlines() if line.startswith("Warning")]
    assert is_clean or any(f"{given}/" in line for line in warnings)


@pytest.mark.parametrize("seed", range(30))
def test_two_runs_in_different_layouts_are_matched(tmp_path, seed):
    rng = random.Random(seed)
    names, layouts = rng.choice(list(NAMES.values())), rng.sample(CLEAR, 2)
    is_single_copy, expected = rng.random() < 0.4 and "all.nhx" not in layouts, {}
    for method, layout in zip("ab", layouts, strict=True):
        means = lay_out(tmp_path / method, layout, names, random.Random(seed), is_single_copy)
        expected |= {(method, name): mean for name, mean in zip(names, means, strict=True)}
    result = events(tmp_path / "a", tmp_path / "b", tmp_path=tmp_path)
    assert duplications(result) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_two_runs_under_one_parent_are_never_added_up_in_silence(tmp_path, seed):
    rng = random.Random(seed)
    names, layout = rng.choice(list(NAMES.values())), CLEAR[seed]
    for method in ("first", "second"):
        means = lay_out(tmp_path / "both" / method, layout, names, random.Random(seed), False)
    result = events(tmp_path / "both", tmp_path=tmp_path)
    warnings = "".join(line for line in result.stderr.splitlines() if line.startswith("Warning"))
    assert "both/first" in warnings and "both/second" in warnings
    assert sum(duplications(result).values()) in (
        pytest.approx(sum(means)),
        pytest.approx(2 * sum(means)),
    )
