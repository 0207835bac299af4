"""Archives, compressed files, and formats that are only named."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pytest

from pso_core import UserError
from pso_core.readers import limits

TABLE = "problem,error\nf,1.5\n"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files, link=None):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content.encode()))
        if link:
            member = tarfile.TarInfo(link)
            member.type, member.linkname = tarfile.SYMTYPE, "../beside.csv"
            archive.addfile(member)
    return packed.getvalue()


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_tables_in_a_folder(read, values_of, suffix, module):
    files = {f"all/{name}.csv.{suffix}": module.compress(TABLE.encode()) for name in "AB"}
    assert values_of(read(files, "all")) == {("A", "f"): [1.5], ("B", "f"): [1.5]}


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_no_name_in_an_archive_reaches_the_disk(read, tmp_path, pack):
    results = read({"in/all.pack": pack({"../A.csv": TABLE, "..\\..\\B.csv": TABLE, "/C.csv": TABLE})})
    assert set(results.runs["algorithm"]) == {"A", "B", "C"}
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["all.pack", "in"]


def test_links_are_noted_and_not_followed(read):
    results = read({"all.tar": tarred({"A.csv": TABLE, "B.csv": TABLE}, link="C.csv"), "beside.csv": TABLE}, "all.tar")
    assert set(results.runs["algorithm"]) == {"A", "B"} and "C.csv" in results.notes[0]


def test_a_log_in_an_archive_reads_nothing_outside_it(read):
    logs = {f"{name}.info": f"funcId = 1, DIM = 2, algId = '{name}'\n%\n../beside.dat, 1:9|2.0e+00" for name in "AB"}
    results = read({"all.zip": zipped(logs), "beside.dat": "% f evaluations | g | best\n1 0 7\n"}, "all.zip")
    assert results.runs["value"].tolist() == [2, 2] and results.curves is None


def test_an_archive_beside_results_is_only_noted(read):
    results = read({"all/A.csv": TABLE, "all/B.csv": TABLE, "all/old.zip": zipped({"A.csv": TABLE})}, "all")
    assert len(results.runs) == 2 and "old.zip. Name an archive to read it" in results.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.zip", zipped({"A.csv": "0" * 30_000}), "unpacked bytes are more than the limit of 20,000"),
        ("a.zip", zipped({f"{i}.csv": "0" * 9000 for i in range(3)}), "unpacked bytes are more"),
        ("a.csv.gz", gzip.compress(b"0" * 30_000), "unpacked bytes are more"),
        ("a.zip", zipped({f"{i}.csv": "" for i in range(6)}), "files are more than the limit of 5"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": zipped({})})})}), "within one another"),
        ("a.zip", zipped({"A.csv": TABLE, "./A.csv": TABLE}), "two files named A.csv"),
        ("a.zip", zipped({"A.csv": TABLE})[:-30], "damaged"),
        ("a.tgz", gzip.compress(tarred({"A.csv": TABLE}))[:-20], "damaged"),
        ("a.tar", tarred(dict.fromkeys(["A.csv", "B.csv", "C.csv"], TABLE))[:2100], "its end is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits_and_damage(read, monkeypatch, name, content, message):
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    monkeypatch.setattr(limits, "MAX_FILES", 5)
    with pytest.raises(UserError, match=f"^{name}.*{message}"):
        read({name: content})


class Marker:
    """Unpickling it would make a file."""

    def __reduce__(self):
        return open, ("unpickled", "w")


def saved_by_numpy(save):
    file = io.BytesIO()
    save(file, np.ones(3))
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        *(("r.pkl", pickle.dumps(Marker(), protocol), "a Python pickle.*to_csv") for protocol in (0, 2, 5)),
        ("r.csv", pickle.dumps(Marker()), "a Python pickle"),
        ("r.rds", gzip.compress(b"X\n\0\0\0\3\0\4\3\1"), "an R data file.*write.csv"),
        ("r.RData", gzip.compress(b"RDX3\nX\n\0\0\0\3"), "an R data file"),
        ("r.mat", b"\0\0\0\0\1\0\0\0\1\0\0\0", "a MATLAB file"),
        ("r.npy", saved_by_numpy(np.save), "a NumPy file"),
        ("r.npz", saved_by_numpy(np.savez), "a NumPy file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named_alone_and_in_a_folder(read, tmp_path, name, content, message):
    for path in (f"all/{name}", "all"):
        with pytest.raises(UserError, match=f"{name} is {message}"):
            read({f"all/{name}": content}, path)
    assert not (tmp_path / "unpickled").exists()
