"""The opening sentences: no verdict without a truth, no finding in a tie, and right plurals."""

import html
import re

import numpy as np
import pytest
from running import DATA, run

import plr_tool
from plr_tool.analysis.benchmark.summary import Summary
from plr_tool.errors import counted
from plr_tool.model.events import SPECIATION
from plr_tool.report import wording
from plr_tool.report.pages import agreement, answers, findings

GENOME = DATA / "genome"
SPECIES = "((A,B)X,(C,D)Y)R;"
ONE_AS_PLURAL = r"(?<![\d.,])(?<!to )(?<!of )\b1 (?:other |more |incoming )?(?:\w+(?:ions|fers|sses|ilies)|genes|nodes|others)\b"


def pair(first, second, species, duplicated=False):
    leaves = ",".join(f"{gene}[&&NHX:S={gene[0].upper()}]" for gene in (first, second))
    return f"({leaves})[&&NHX:S={species}:D={'Y' if duplicated else 'N'}];\n"


def text_of(source):
    body = re.sub(r"(?s)<(style|script)>.*?</\1>", "", source.partition("<body>")[2])
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " | ", body)).split())


def reported(tmp_path, *arguments):
    result = run(*arguments, "--report", tmp_path / "r.html")
    return text_of((tmp_path / "r.html").read_text()), result


@pytest.fixture
def tree(write):
    return plr_tool.read_species(write("s.nwk", SPECIES))


def test_without_a_truth_nothing_is_an_error_and_disagreement_comes_first(tmp_path):
    runs = [GENOME / name for name in ("notung", "ranger", "eccetera")]
    text, result = reported(tmp_path, "benchmark", *runs, "-s", GENOME / "species.nwk")
    rows = [line.split("\t") for line in result.stdout.splitlines()[1:]]
    totals = {row[0]: sum(float(one[7]) for one in rows if one[0] == row[0]) for row in rows}
    opening = f"he methods disagree in {sum(map(bool, totals.values()))} of 6 families"
    assert f"T{opening}. They differ most in {max(totals, key=totals.get)}," in text
    assert f"t{opening}" in result.stderr
    verdicts = r"(?i)\b(errors?|worst|wrong|best|rank\w*|wins|cannot tell)\b"
    assert re.findall(verdicts, text + result.stderr) == []


def summary(gap, low, high, wins, losses, families=20):
    columns = {
        "families": [families] * 2, "exact": [0.5, 0.5], "plr_mean": [2, 2 + gap],
        "plr_low": [1, 1], "plr_high": [3, 4], "plr_diff": [0, gap],
        "plr_diff_low": [0, low], "plr_diff_high": [0, high],
    }  # fmt: skip
    arrays = {name: np.array(values, float) for name, values in columns.items()}
    return Summary(["P", "Q"], [0, 1], arrays, np.array([[0, wins], [losses, 0]]))


@pytest.mark.parametrize(
    ("figures", "said", "unsaid"),
    [
        ((1, 0.5, 1.5, 9, 1), "Q is clearly farther than P, by 1 (paired interval 0.5", "cannot"),
        ((1, -0.5, 2, 9, 1), "but the paired interval, -0.5 to 2, includes 0", "clearly"),
        ((1, 0.5, 1.5, 1, 0), "differ in only 1 family, too few to tell", "0.5 to 1.5"),
        ((1, 1, 1, 2, 0, 2), "cannot tell P and Q apart", "interval"),
        ((0, -1, 1, 4, 4), "P and Q have the same mean PLR, 2", "higher"),
    ],
)
def test_no_sentence_contradicts_its_interval(figures, said, unsaid):
    text = " ".join(answers.ranking(summary(*figures), "truth"))
    assert said in text and unsaid not in text


@pytest.mark.parametrize("tied", [1, 2, 5])
def test_a_leader_is_named_with_all_its_equals_or_not_at_all(tree, tied):
    values = np.array([0.1 + 0.2, 0.3, 0.3, 0.3, 0.3][:tied] + [0.1] * (7 - tied))
    names, zeros = list(wording.node_names(tree)), np.zeros(7)
    routes = {(node, node): value for node, value in enumerate(values)}
    for sentences in (
        answers.disputed_families(names, values),
        answers.disputed_branches(tree, values),
        answers.busiest_branches(tree, values, zeros, zeros),
        answers.busiest_routes(tree, routes),
        answers.widest_gaps("route", names, np.column_stack([values, zeros]), ["p", "q"]),
    ):
        named = set(re.findall(r"\b[A-DXYR]\b", " ".join(sentences)))
        assert named == (set(names[:tied]) if tied < 5 else set()), sentences


def test_other_ties():
    even = dict.fromkeys([("p", "q"), ("p", "r"), ("q", "r"), ("p", "s")], 2.0)
    assert answers.mean_distances(even) == "the mean PLR is 2 for every pair."
    assert answers.mean_distances(even | {("p", "s"): 1.0}) == (
        "the mean PLR ranges from 1 between p and s to 2 between the two of each of 3 pairs."
    )
    assert "each make half" in findings.cause_sentence(0.5, 3, 3, pairs=1)
    assert (
        wording.cut_tie([5, 2, 2, 1], 2, "family") == " 1 other family ties with the last of these."
    )
    assert wording.cut_tie([5, 2, 2, 1], 3, "family") == ""


def test_a_figure_shows_no_arbitrary_part_of_a_tie(write, tmp_path):
    species = [f"S{k}" for k in range(14)]
    for name in species:
        for method, copies in (("p", 2), ("q", 1)):
            leaves = [f"{name}_{k}[&&NHX:S={name}]" for k in range(2)]
            place = name if copies == 2 else "R"
            write(f"{method}/{name}.nhx", f"({','.join(leaves)})[&&NHX:S={place}:D=Y];")
    star = write("s.nwk", f"({','.join(species)})R;")
    text, _ = reported(tmp_path, "events", tmp_path / "p", tmp_path / "q", "-s", star)
    assert "14 share the widest gap" in text and "losses in S" not in text


@pytest.mark.parametrize(
    ("count", "noun", "expected"),
    [
        (1, "loss", "1 loss"),
        (1.0, "duplication", "1 duplication"),
        (1.002, "transfer", "1 transfer"),
        (0.5, "copy", "0.5 copies"),
        (0, "branch", "0 branches"),
        (2, "species", "2 species"),
        (1234567, "family", "1,234,567 families"),
    ],
)
def test_a_noun_agrees_with_its_number_as_printed(count, noun, expected):
    assert counted(count, noun) == expected


def test_verbs_and_means_of_one():
    assert "1 of 2 nodes has" in answers.safe_events("it", {SPECIATION: 2}, {SPECIATION: 1})[0]
    assert "0 of 2 nodes have" in answers.safe_events("it", {SPECIATION: 2}, {})[0]
    assert agreement.out_of(0.5, 1.01) == "0.5 of 1 ancestral gene"


@pytest.mark.parametrize("command", ["events", "consensus", "compare", "benchmark"])
def test_the_smallest_runs_read_well(command, write, tmp_path):
    runs = [f"p={write('p/f.nhx', pair('a1', 'a2', 'A', True) * 2)}"]
    if command != "events":
        runs.append(f"q={write('q/f.nhx', pair('a1', 'a2', 'X', True))}")
    text, _ = reported(tmp_path, command, *runs, "-s", write("s.nwk", SPECIES))
    assert re.findall(ONE_AS_PLURAL, text) == []
    assert command != "events" or "p has 1 duplication, 0 transfers" in text
    assert command != "consensus" or "median" not in text.partition("As each family")[0]


@pytest.mark.parametrize(
    ("means", "expected"),
    [
        ((1, 2, 4), ["c is farthest from the others, at 3 on average, against 2.5 for the next."]),
        (
            (1, 1, 4),
            ["b and c are farthest from the others, at 2.5 on average, against 1 for the next."],
        ),
        ((2, 2, 2), []),
        ((2,), []),
    ],
)
def test_the_farthest_method_is_named_unless_all_tie(means, expected):
    pairs = [("a", "b"), ("a", "c"), ("b", "c")]
    assert answers.farthest_methods(dict(zip(pairs, means, strict=False))) == expected
