"""Pages, plots, LaTeX and terminal text. They read stored tables and arrange them; they compute no statistics."""

from importlib import import_module
from typing import Any

# Imported on first use, since the pages load matplotlib and the terminal's text need not wait for it.
_MODULES = {
    "write_comparison": "comparison.pages",
    **dict.fromkeys(["write_site", "write_study", "write_variants", "write_front", "study_part"], "site.pages"),
    "write_after_tuning": "site.pages",
    "describe_tuning": "tuning.pages",
    "closing_words": "site.scorecard",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
