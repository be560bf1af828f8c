"""Whole genomes from OrthoFinder and FastOMA: reading must take linear time and little memory.

The runs repeat the real families in test-data/more, each copy with genes of its own.
"""

import re
import resource
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import PLR, ROOT, Run, command, report

MORE = ROOT / "test-data/more"
SIZES = (2_000, 20_000)


def orthofinder(folder: Path, count: int, one_file: bool = False) -> Path:
    """A results folder: a file per orthogroup as in version 2, or one for all as in version 3."""
    sample = MORE / "orthofinder/v2"
    trees = [path.read_text() for path in sorted((sample / "Resolved_Gene_Trees").iterdir())]
    header, *rows = (sample / "Gene_Duplication_Events/Duplications.tsv").read_text().splitlines()
    shutil.copytree(sample / "Species_Tree", folder / "Species_Tree")
    for name in ("Resolved_Gene_Trees", "Gene_Duplication_Events"):
        (folder / name).mkdir()
    table, lines = [header], []
    for number in range(count):
        old, new = f"OG{number % len(trees):07}", f"OG{number:07}"
        own_gene = rf"\g<0>x{number}"
        tree = re.sub(r"(?<=[a-zE_])\d{3}", own_gene, trees[number % len(trees)])
        for row in rows:
            if row.startswith(old):
                table.append(new + re.sub(r"(?<=[a-zE_])\d{3}", own_gene, row.removeprefix(old)))
        if one_file:
            lines.append(f"{new}: {tree}\n")
        else:
            (folder / f"Resolved_Gene_Trees/{new}_tree.txt").write_text(tree)
    if one_file:
        (folder / "Resolved_Gene_Trees/Resolved_Gene_Trees.txt").write_text("".join(lines))
    (folder / "Gene_Duplication_Events/Duplications.tsv").write_text("\r\n".join([*table, ""]))
    return folder


def orthoxml(folder: Path, count: int) -> Path:
    text = (MORE / "orthoxml/fastoma.orthoxml").read_text()
    copies = range(count // text.count("OMAmerRootHOG"))

    def repeated(section: re.Match[str]) -> str:
        return "".join(
            re.sub(r'([iI]d=")(?=HOG|\d{10}|[a-z])', rf"\g<1>c{k}", section[0]) for k in copies
        )

    text = re.sub(r"(?s)(?<=<genes>).*?(?=</genes>)|(?<=<groups>).*(?=</groups>)", repeated, text)
    (folder / "hogs.orthoxml").write_text(text)
    return folder / "hogs.orthoxml"


def cpu_of_commands() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def inspected(make: Callable[[Path, int], Path], size: int) -> Run:
    """In CPU time, since other load would distort a ratio of single runs."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, table = Path(scratch, "run"), Path(scratch, "table.tsv")
        folder.mkdir()
        run, before = make(folder, size), cpu_of_commands()
        megabytes = command([PLR, "inspect", run, "-o", table], repeats=1).megabytes
        if len(table.read_text().splitlines()) != size + 1:
            raise SystemExit(f"not every family of {run.name} was read")
        return Run(cpu_of_commands() - before, megabytes)


def measure(what: str, make: Callable[[Path, int], Path]) -> None:
    small, large = (inspected(make, size) for size in SIZES)
    detail = f"{large.seconds:.1f} s of CPU against {small.seconds:.1f} s"
    ratio = large.seconds / small.seconds
    report(f"{what}: 20,000 families, times 2,000", ratio, detail, at_most=12)
    report(f"{what}: 20,000 families, MB", large.megabytes, at_most=1024)


if __name__ == "__main__":
    measure("OrthoFinder 2", orthofinder)
    measure("OrthoFinder 3", lambda folder, count: orthofinder(folder, count, one_file=True))
    measure("OrthoXML", orthoxml)
