"""Archives as people make them, and as they go wrong."""

import io
import random
import stat
import tarfile
import tempfile
import zipfile
from pathlib import Path

import pytest
from archiving import archived
from running import DATA, failure, rows, run

from plr_tool.io import limits

RANGER = DATA / "genome/ranger"
TEXT = (RANGER / "OG0001.txt").read_bytes()


def inputs_of(result):
    return [row["input"] for row in rows(result.stdout)]


def zip_of(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def test_what_macos_adds_is_passed_over(tmp_path):
    members = {
        "run/f.txt": TEXT,
        "__MACOSX/run/._f.txt": b"\0\5",
        "run/._f.txt": b"\0",
        "run/.DS_Store": b"\0",
    }
    result = run("inspect", zip_of(tmp_path / "run.zip", members))
    assert inputs_of(result) == ["run/f.txt"] and "Warning" not in result.stderr


def test_the_content_tells_an_archive_also_on_standard_input(tmp_path):
    for kind in ("zip", "bztar"):
        path = Path(archived(RANGER, kind, tmp_path)).rename(tmp_path / "dataset.dat")
        assert len(inputs_of(run("inspect", path))) == 6
        assert len(inputs_of(run("inspect", "-", stdin=path.read_bytes()))) == 6


def test_nothing_is_written_and_no_link_leads_out(tmp_path, monkeypatch):
    outside = tmp_path / "outside.txt"
    outside.write_bytes(TEXT)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    with tarfile.open(tmp_path / "run.tar", "w") as tar:
        for name in ("../up.txt", f"{tmp_path}/absolute.txt", "real.txt"):
            member = tarfile.TarInfo(name)
            member.size = len(TEXT)
            tar.addfile(member, io.BytesIO(TEXT))
        for name, kind, target in (
            ("in.txt", tarfile.SYMTYPE, "real.txt"),
            ("hard.txt", tarfile.LNKTYPE, "real.txt"),
            ("out.txt", tarfile.SYMTYPE, str(outside)),
        ):
            member = tarfile.TarInfo(name)
            member.type, member.linkname = kind, target
            tar.addfile(member)
    link = zipfile.ZipInfo("out.txt")
    link.external_attr = stat.S_IFLNK << 16
    zip_of(tmp_path / "run.zip", {link: "../outside.txt", "../up.txt": TEXT})
    for name, count in (("run.tar", 5), ("run.zip", 1)):
        result = run("inspect", tmp_path / name)
        assert len(inputs_of(result)) == count
        assert "links that lead to no file" in result.stderr and "out.txt" in result.stderr
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"outside.txt", "run.tar", "run.zip", "scratch"}


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "xztar"])
def test_an_archive_that_is_cut_short_is_refused(tmp_path, write, kind):
    data = Path(archived(RANGER, kind, tmp_path)).read_bytes()
    # A plain tar ends in padding, and is whole without it.
    end = len(data.rstrip(b"\0")) + 512 if kind == "tar" else len(data) - 1
    for cut in [*range(512, end, 512 if kind == "tar" else 211), end]:
        assert "cut short" in failure("inspect", write("cut", data[:cut])), cut


def test_an_encrypted_zip(tmp_path, write):
    data = bytearray(zip_of(tmp_path / "plain.zip", {"f.txt": TEXT}).read_bytes())
    data[data.rindex(b"PK\1\2") + 8] |= 1
    assert "the archive is encrypted" in failure("inspect", write("run.zip", bytes(data)))


def test_a_damaged_member_costs_only_its_family(tmp_path, write):
    data = bytearray(zip_of(tmp_path / "a.zip", {"f1.txt": TEXT, "f2.txt": TEXT}).read_bytes())
    data[100] ^= 255
    result = run("inspect", write("run.zip", bytes(data)))
    assert (
        inputs_of(result) == ["run/f2.txt"]
        and "f1.txt: its data in the archive is damaged" in result.stderr
    )


@pytest.mark.parametrize("kind", ["zip", "gztar"])
@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MAX_BYTES", 3000, "the file holds more than"),
        ("MAX_MEMBERS", 4, "limit of 4 files"),
        ("MAX_ARCHIVE_BYTES", 5000, "archive holds more than"),
    ],
)
def test_limits(tmp_path, monkeypatch, kind, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    assert cause in failure("inspect", archived(RANGER, kind, tmp_path))


def test_an_archive_inside_is_named_and_an_office_document_refused(tmp_path):
    nested = zip_of(tmp_path / "run.zip", {"f.txt": TEXT, "more.zip": b"PK"})
    assert "more.zip" in run("inspect", nested).stderr.splitlines()[0]
    assert "office document" in failure(
        "inspect", zip_of(tmp_path / "a.xlsx", {"[Content_Types].xml": "<a/>"})
    )


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_mutations_give_a_result_or_our_error(tmp_path, write, kind):
    rng, data = random.Random(kind), Path(archived(DATA / "fam8/dl", kind, tmp_path)).read_bytes()
    statuses = set()
    for number in range(40):
        changed = bytearray(data)
        changed[rng.choice([rng.randrange(len(data)), rng.randrange(-400, 400)])] = rng.randrange(
            256
        )
        statuses.add(
            run("inspect", write(f"mutant{number}", bytes(changed)), status=None).exit_code
        )
    assert statuses <= {0, 1} and 1 in statuses
