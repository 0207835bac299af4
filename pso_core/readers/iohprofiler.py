"""IOHprofiler's logs: a JSON index per function, and a .dat file of improvements per dimension."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.cells import as_text, is_number, to_numbers
from pso_core.readers.records import ERROR_FLOOR, Request
from pso_core.readers.text import read_text
from pso_core.readers.vocabulary import tidy
from pso_core.statistics.given import Results
from pso_core.wording import counted

# The logger prints C's spellings of these, which are not JSON.
_NOT_FINITE = re.compile(r"(?<=[:,\[])\s*-?(?:nan|inf)\b(?=\s*[,\]}])")


def is_index(path: Path) -> bool:
    """Whether the file is named as IOHprofiler names its indexes."""
    return path.name.lower().startswith("iohprofiler") and path.suffix.lower() in (".json", ".info")


def read_iohprofiler(path: Path, request: Request) -> Results:
    """One algorithm's runs on one function. The index gives the results, since the .dat files round them."""
    if path.suffix.lower() == ".info":
        raise UserError(f"{path} is in IOHprofiler's old format. Give its results as a table, with a row per run.")
    text, decoding = read_text(path, request.encoding)
    try:
        index = json.loads(_NOT_FINITE.sub(" NaN", text))
        maximize = {"true": True, "false": False}[str(index.get("maximization", False)).strip().lower()]
        names = {
            "algorithm": tidy(as_text(index["algorithm"]["name"])),
            "problem": tidy(f"f{as_text(index['function_id'])} {index.get('function_name') or ''}"),
        }
        scenarios = [
            (_runs(scenario, path).assign(**names), path.parent / scenario["path"].strip().replace("\\", "/"))
            for scenario in index["scenarios"]
            if scenario["runs"]
        ]
    except json.JSONDecodeError as error:
        advice = "If it has a code page, give --encoding." if decoding else "Was the logger closed?"
        raise UserError(f"{path}, row {error.lineno}: broken JSON ({error.msg}). {advice}") from None
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise UserError(f"{path} is not an IOHprofiler index: {cause}.") from None
    if not scenarios or not names["algorithm"]:
        raise UserError(f"{path} lists no runs, or names no algorithm. Remove it, or run the experiment again.")

    notes = list(decoding)
    curves = []
    for runs, data in scenarios:
        if data.is_file():
            curves.append(_curves(data, runs, maximize, request, notes))
        else:
            notes.append(f"{data} is missing, so its runs have results but no curves.")
    runs = pd.concat([runs for runs, _ in scenarios], ignore_index=True).drop(columns=["budget", "found"])
    are_errors = not maximize and not (runs["value"] < -ERROR_FLOOR).any()
    if not maximize and not are_errors:
        notes.append(f"The values of {names['problem']} are negative and so are no errors: no floor is applied.")
    return Results(
        runs,
        pd.concat(curves, ignore_index=True) if curves else None,
        ERROR_FLOOR if are_errors else 0.0,
        maximize,
        tuple(notes),
    )


def _runs(scenario: dict[str, Any], path: Path) -> pd.DataFrame:
    rows = []
    seen: Counter[str] = Counter()
    for run in scenario["runs"]:
        value = float("nan" if run["best"]["y"] is None else run["best"]["y"])
        found, instance = float(run["best"]["evals"]), as_text(run.get("instance", 1))
        seen[instance] += 1
        # With its outcome in a run's name, batches in several folders add up, and a copied folder is a duplicate.
        name = f"{seen[instance]} of instance {instance} ({value!r} after {found:g} evaluations)"
        rows.append((name, value, found, float(run["evals"])))
    runs = pd.DataFrame(rows, columns=["run", "value", "found", "budget"])
    return runs.assign(dimension=str(int(scenario["dimension"])), source=str(path), row=None)


def _curves(path: Path, runs: pd.DataFrame, maximize: bool, request: Request, notes: list[str]) -> pd.DataFrame:
    """The logged points of each run, then its best point, then its end."""
    rows, owners = [], []
    cells: list[str] = []
    run, width, column = -1, 0, 1
    for number, line in enumerate(read_text(path, request.encoding)[0].split("\n"), start=1):
        words = line.split()
        if words and words[0].strip('"').lower() in ("evaluations", "function"):  # each run starts with a header
            headings = line.lower().replace('"', "").split()
            run, width, column = run + 1, len(words), headings.index("raw_y") if "raw_y" in headings else 1
        elif words and run < 0 and not is_number(words[0]):
            notes.append(f"{path}: left out above the header: row {number}.")
        elif words and run < len(runs):
            if run < 0 or len(words) <= column:
                cause = "no header stands above it" if run < 0 else f"it has {len(words)} of {width} values"
                raise UserError(f"{path}, row {number}: {cause}. Is the file cut short?")
            rows.append(number)
            owners.append(run)
            cells += words[0], words[column]
    if run + 1 < len(runs):
        raise UserError(f"{path} has {counted(run + 1, 'run')}, but its index lists {len(runs)}. Is it cut short?")
    if run + 1 > len(runs):
        notes.append(f"{path}: left out the last {counted(run + 1 - len(runs), 'run')}, which its index does not list.")

    numbers = to_numbers(np.array(cells, dtype=object), lambda at: f"{path}, row {rows[at // 2]}", request.decimal)
    if (unknown := ~np.isfinite(numbers[0::2])).any():
        raise UserError(f"{path}, row {rows[unknown.argmax()]}: the count of evaluations is not a number.")
    logged = runs.iloc[owners].assign(evaluations=numbers[0::2])
    # Rounding must not carry a logged value past the run's true best.
    logged["value"] = (np.minimum if maximize else np.maximum)(numbers[1::2], logged["value"])
    points = pd.concat([logged, runs.assign(evaluations=runs["found"]), runs.assign(evaluations=runs["budget"])])
    return points[["algorithm", "problem", "dimension", "run", "evaluations", "value"]]
