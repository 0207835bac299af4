"""The cases saved again as people do, and damaged as the fuzzer did."""

import csv
import io
import json
from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parent / "cases"
CHOSEN = ["best_error_before_mean_error", "cec_labelled_rows", "coco_folder", "file_per_algorithm_column_per_problem"]
CHOSEN += ["file_per_problem_column_per_algorithm", "mean_and_std_columns_csv", "mean_plus_minus_std"]
CHOSEN += ["parameter_columns_and_repeated_rows"]


def as_table(change=lambda number, row: row, **dialect):
    def save(text):
        file = io.StringIO()
        csv.writer(file, **dialect).writerows(change(*row) for row in enumerate(csv.reader(io.StringIO(text))))
        return file.getvalue()

    return save


ANY_TEXT = {"utf-16": lambda text: text.replace("\n", "\r\n\r\n").encode("utf-16"), "fence": "```\n{}\n```\n".format}
TABLES = {
    "european": as_table(lambda number, row: [cell.replace(".", ",") for cell in row], delimiter=";"),
    "quoted": as_table(quoting=csv.QUOTE_ALL),
    "remarks": as_table(lambda number, row: [*row, "checked" if number else "Remarks"]),
    "title": "Results, final\n\n{}".format,
}


@pytest.mark.parametrize("case", CHOSEN)
def test_saving_again_changes_no_result(read, values_of, case):
    paths = json.loads((CASES / case / "expected.json").read_text())["arguments"]
    files = {str(file.relative_to(CASES / case)): file for file in (CASES / case).rglob("*.*")}
    texts = {name: file.read_text(encoding="utf-8") for name, file in files.items()}
    expected = values_of(read(texts, *paths))
    for way, save in (ANY_TEXT | TABLES).items():
        saved = {name: save(text) if way in ANY_TEXT or name.endswith(".csv") else text for name, text in texts.items()}
        found = values_of(read(saved, *paths)).items()
        assert {(algorithm, problem.replace(",", ".")): runs for (algorithm, problem), runs in found} == expected, way


@pytest.mark.parametrize(
    "header", ["B,A,\n2.5,1.5,0\n2.6,1.6,1", ",A,B\n0.0,1.5,2.5\n1.0,1.6,2.6", "A,B\n１.500,2.5\n1.6,2.6"]
)
def test_row_numbers_and_digits_in_other_forms(read, values_of, header):
    assert values_of(read({"F1.csv": header})) == {("A", "F1"): [1.5, 1.6], ("B", "F1"): [2.5, 2.6]}


def test_a_slip_of_letter_case_without_a_run_column(read, values_of):
    assert values_of(read("algorithm,problem,value\nANT,f,1\nAnt,f,2\nAnt,f,3\nB,f,4\nB,f,5\nB,f,6"))["Ant", "f"] == [
        1,
        2,
        3,
    ]


def test_cec_files_saved_by_pandas_either_way_round(read, values_of):
    errors = pd.DataFrame([[9.5 - row / 2, 20.5 - row] for row in range(14)])
    found = values_of(read({"A_1_10.csv": errors.to_csv(), "B_1_10.csv": errors.T.to_csv()}))
    assert found == {("A", "F1"): [3, 7.5], ("B", "F1"): [3, 7.5]}


def test_padding_among_runs_numbered_in_another_script(read, values_of):
    assert values_of(read("run,A,B\n\u0661,1.5,2.5\n\u0662,1.6,"))["B", "all runs"] == [2.5]


def test_numbered_rows_without_a_header(read, values_of):
    files = dict.fromkeys(["A.txt", "B.txt"], "1 1.5 1.6 1.4\n2 250 260 270\n")
    assert values_of(read(files))["A", "2"] == [250, 260, 270]
