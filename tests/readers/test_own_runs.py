import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pso_core import UserError, compare, trials

PARTS = [
    ("paper", "as_printed", "AB", True),
    ("paper", "other", "AC", True),
    ("field", "as_printed", "XYZ", True),
    ("field", "as_printed", "S", False),
    ("field", "search", "X", False),
    ("sweep", "as_printed", "KLMN", False),
]
RUNS = pd.DataFrame(
    [
        {"study": study, "reading": reading, "algorithm": name, "variant": "spso", "problem": f"sphere {size}-D"}
        | {"function": "sphere", "placement": "original", "dimensions": size, "particles": None, "run": run}
        | {"seed": run, "evaluations": 100, "best": place - 50.0, "error": place + 1e-9 * run, "compared": compared}
        for study, reading, names, compared in PARTS
        for place, name in enumerate(names)
        for size in (2, 5)
        for run in range(3)
    ]
)


def test_by_default_the_study_with_most_algorithms_is_taken_and_said():
    found = compare(RUNS)
    assert (found.algorithms, found.floor) == (["X", "Y", "Z"], 1e-8)
    assert found.summary["median"][0] == 1e-8
    for phrase in ("study field, reading as_printed: 18 of 78 runs", "paper and sweep", "Left out: 6 runs"):
        assert phrase in found.notes[0]
    assert "search" not in found.notes[0]
    assert any("only 1 function" in note for note in found.notes)


@pytest.mark.parametrize(
    ("frame", "choice", "algorithms"),
    [
        (RUNS, {"study": "Paper"}, "AB"),
        (RUNS, {"study": "paper", "reading": "other"}, "AC"),
        (RUNS, {"reading": "other"}, "AC"),
        (RUNS, {"study": "sweep"}, "KLMN"),
        (RUNS.query("reading == 'other'"), {}, "AC"),
        (RUNS.drop(columns=["problem", "run"]), {}, "XYZ"),
        (RUNS[["study", "reading", "algorithm", "problem", "run", "error"]], {"study": "paper"}, "AB"),
    ],
)
def test_choices_and_filtered_copies(frame, choice, algorithms):
    found = compare(frame, **choice)
    assert (found.algorithms, found.problems) == (list(algorithms), 2)


def test_parquet_its_folder_and_a_csv_copy_agree(read, values_of):
    stored = read({"results/runs.parquet": RUNS.to_parquet(), "results/ranks.parquet": b"other"}, "results")
    assert values_of(stored) == values_of(read(RUNS.to_csv()))
    assert len(stored.runs) == 18


def test_a_newer_format_is_refused(read, tmp_path):
    pq.write_table(pa.table(RUNS).replace_schema_metadata({"pso_core": '{"format": 99}'}), tmp_path / "runs.parquet")
    with pytest.raises(UserError, match="format version 99"):
        read({}, "runs.parquet")


def test_two_files_of_different_studies_are_not_mixed(read):
    with pytest.raises(UserError, match="paper.parquet holds study paper.* field.parquet holds study field"):
        read({f"{name}.parquet": RUNS[RUNS["study"] == name].to_parquet() for name in ("paper", "field")})


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"study": "nope"}, "It has field, paper and sweep"),
        ({"study": "field", "reading": "other"}, "no reading 'other' in study field"),
        ({"maximize": True}, "smaller is better"),
    ],
)
def test_wrong_choices(choice, message):
    with pytest.raises(UserError, match=message):
        compare(RUNS, **choice)


@pytest.mark.parametrize(("frame", "columns"), [(RUNS.assign(error=float("nan")), None), (RUNS, {"value": "best"})])
def test_best_values_are_not_floored(frame, columns):
    found = compare(frame, columns=columns)
    assert (found.floor, found.summary["median"][0]) == (None, -50)


def test_unequal_evaluations_are_said():
    frame = RUNS.assign(evaluations=RUNS["evaluations"].mask(RUNS["algorithm"] == "Y", 250))
    assert any("up to 2.5 to 1" in note for note in compare(frame).notes)


def test_frames_from_trials():
    frames = [trials(name, "sphere", dimensions=3, evaluations=2000, runs=10) for name in ("random_search", "de")]
    found = compare(pd.concat(frames))
    assert (found.per_problem["better"].item(), found.floor) == ("de", 1e-8)
