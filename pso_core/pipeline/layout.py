"""Where the pipeline's files lie, and which stage makes each."""

from pathlib import Path

RESULTS, REPORTS = Path("results"), Path("reports")
LOGS, STATE = RESULTS / "logs", RESULTS / ".state"
ANSWER = STATE / "answer.txt"  # the last words of a run that writes the report

# Environment variables. A cluster's jobs read the Snakefile under other flags than the user's, and inherit these.
COMMAND, FORCED = "PSO_COMMAND", "PSO_FORCED"

# stage: its tables, and the parts of the package whose change makes it run again
STAGES = {
    "collect": (
        ("runs", "curves", "cells", "trajectories", "descriptions", "times", "outside"),
        ("pipeline", "studies", "storage", "plugins", "readers", "wording.py", "analysis/bands.py"),
    ),
    "replicate": (("replication", "searches", "claims", "figures", "bias"), ("analysis", "statistics")),
    "compare": (("tests", "pairs", "ranks", "breakdown", "comparisons"), ("analysis", "statistics", "readers")),
    "report": ((), ("reports", "analysis")),
}
