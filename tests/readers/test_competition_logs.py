"""Folders of CEC files, and folders written by IOHprofiler's own logger."""

import shutil

import ioh
import numpy as np
import pytest

from pso_core import UserError

ERRORS = np.arange(14, 0, -1)[:, None] * np.array([0.5, 1.25, 2.0])  # checkpoints by runs
FINAL = [0.5, 1.25, 2.0]


def matrix(rows, delimiter=" "):
    return "".join(delimiter.join(f"{value:.8e}" for value in row) + "\n" for row in rows)


def beside_another(content):
    return {"cec/my_pso_3_10.txt": content, "cec/DE_3_10.txt": matrix(ERRORS)}


@pytest.mark.parametrize(
    "content",
    [
        *(matrix(ERRORS, delimiter) for delimiter in (" ", "   ", "\t", ",", ", ", ";")),
        *(matrix(ERRORS, delimiter).replace(".", ",") for delimiter in (" ", "\t", ";")),
        matrix(ERRORS, ",").replace("\n", ",\r\n\r\n").encode("utf-16"),
        "Errors of run 3\n" + matrix(ERRORS),
        matrix([FINAL]),
        matrix(ERRORS[-1:].T),
    ],
)
def test_the_last_checkpoint_is_the_result(read, values_of, content):
    results = read(beside_another(content), "cec")
    assert values_of(results) == {("DE", "F3"): FINAL, ("my_pso", "F3"): FINAL}
    assert results.floor == 1e-8


def test_checkpoints_are_shares_of_the_budget(read):
    curve = read(beside_another(matrix(ERRORS))).curves.query("algorithm == 'DE' and run == '3'")
    assert curve["evaluations"].tolist() == [1000, 2000, 3000, 5000, *range(10_000, 100_001, 10_000)]
    assert curve["value"].tolist() == list(range(28, 0, -2))


def test_dimensions_are_problems_of_their_own(read):
    results = read({f"{name}_F01_D{d}.txt": matrix(ERRORS) for name in "AB" for d in (10, 30)})
    assert set(results.runs["problem"]) == set(results.curves["problem"]) == {"F1 10D", "F1 30D"}


def test_a_closing_row_of_evaluation_counts_is_no_result(read, values_of):
    content = matrix([*ERRORS[[0, 0]], *ERRORS, [200_000] * 3])
    assert values_of(read({"A_1_10.txt": content, "B_1_10.txt": content}))["A", "F1"] == FINAL


@pytest.mark.filterwarnings("error")
def test_a_failed_run_is_kept(read, values_of):
    results = read(beside_another(matrix(ERRORS * [np.inf, 1, 1])))
    assert values_of(results)["my_pso", "F3"] == [np.inf, 1.25, 2.0]
    assert "my_pso_3_10.txt, row 14" in results.notes[-1]


def test_a_row_per_run(read, values_of):
    assert values_of(read(beside_another(matrix(np.tile(ERRORS, 10).T))))["my_pso", "F3"] == FINAL * 10


def test_a_table_with_such_a_name_is_still_a_table(read, values_of):
    assert values_of(read({"runs_2024_10.csv": "problem,A,B\n1,2,3\n2,4,5"}))["B", "2"] == [5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (matrix(ERRORS)[:-20], "row 14: it has 2 values"),
        (matrix(ERRORS[:9]), "has 9 checkpoints"),
        (matrix(ERRORS).replace("2.00000000e+00\n", "oops\n"), "row 14, column 3: 'oops'"),
        (matrix(ERRORS[::-1]), "rise down the columns"),
        (matrix(np.column_stack([np.arange(14), np.tile(ERRORS, 10)])), "rise down the columns"),
    ],
)
def test_broken_cec_files(read, content, message):
    with pytest.raises(UserError, match=f"my_pso_3_10.txt.*{message}"):
        read(beside_another(content), "cec")


def log(folder, name, seed, function=1, kind=ioh.ProblemClass.BBOB):
    """Random search on two instances; returns the best raw value of each."""
    rng, best = np.random.default_rng(seed), []
    logger = ioh.logger.Analyzer(root=str(folder.parent), folder_name=folder.name, algorithm_name=name)
    for instance in (1, 2) if kind == ioh.ProblemClass.BBOB else (1, 1):
        problem = ioh.get_problem(function, instance, 8, kind)
        problem.attach_logger(logger)
        values = [problem(rng.integers(0, 2, 8).tolist()) for _ in range(30)]
        best.append(min(values) - problem.optimum.y if kind == ioh.ProblemClass.BBOB else max(values))
        problem.reset()
        problem.detach_logger()
    logger.close()
    return best


@pytest.fixture
def logged(tmp_path):
    return {name: log(tmp_path / "logs" / name, name, seed) for seed, name in enumerate("AB")}


def test_errors_and_curves_as_the_logger_wrote_them(read, values_of, logged):
    results = read({}, "logs")
    assert values_of(results) == {(name, "f1 Sphere"): pytest.approx(best) for name, best in logged.items()}
    runs = results.curves.groupby(["algorithm", "run"])
    assert runs["evaluations"].agg(["min", "max"]).to_numpy().tolist() == [[1, 30]] * 4
    assert runs["value"].min().tolist() == results.runs["value"].tolist()
    assert (results.floor, results.maximize) == (1e-8, False)


def test_maximised_logs_say_so_and_do_not_mix(read, values_of, logged, tmp_path):
    best = [log(tmp_path / "pbo" / name, name, 5, kind=ioh.ProblemClass.PBO) for name in "AB"]
    results = read({}, "pbo")
    assert (results.floor, results.maximize, values_of(results)["A", "f1 OneMax"]) == (None, True, best[0])
    with pytest.raises(UserError, match="is maximised and .* is minimised"):
        read({}, "pbo", "logs")


def test_a_second_batch_is_pooled_and_a_copy_is_refused(read, values_of, logged, tmp_path):
    more = log(tmp_path / "logs/A-1", "A", 7)
    results = read({}, "logs")
    assert values_of(results)["A", "f1 Sphere"] == pytest.approx(logged["A"] + more)
    assert "pooled for A" in results.notes[-1]
    shutil.copytree(tmp_path / "logs/B", tmp_path / "logs/B copy")
    with pytest.raises(UserError, match="duplicate of"):
        read({}, "logs")


def test_a_missing_data_file_costs_only_the_curves(read, logged, tmp_path):
    next((tmp_path / "logs/A").rglob("*.dat")).unlink()
    results = read({}, "logs")
    assert len(results.runs) == 4 and "no curves" in results.notes[0]


@pytest.mark.parametrize(
    ("pattern", "damage", "message"),
    [
        ("*.json", lambda text: text[:200], r"json, row \d+: broken JSON"),
        ("*.json", lambda text: text.replace("scenarios", "other"), "lacks 'scenarios'"),
        ("*.dat", lambda text: text[: text.rindex("evaluations")], "has 1 run, but its index lists 2"),
        ("*.dat", lambda text: text.replace("\n1 ", "\n1 x", 1), "dat, row 2: 'x"),
    ],
)
def test_broken_logs(read, logged, tmp_path, pattern, damage, message):
    path = next((tmp_path / "logs/A").rglob(pattern))
    path.write_text(damage(path.read_text()))
    with pytest.raises(UserError, match=message):
        read({}, "logs")
