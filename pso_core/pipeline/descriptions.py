"""What the later stages need to know about studies, variants and functions, so that they read tables alone."""

import inspect
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import pandas as pd

from pso_core.errors import UserError
from pso_core.pipeline.plan import Plan
from pso_core.plugins.discovery import BUILT_IN_VARIANTS
from pso_core.plugins.slips import slips
from pso_core.plugins.variant import Variant
from pso_core.problems.catalogue import Function


def _warnings(variant: Variant) -> list[str]:
    """Those of `pso check`. The runs have left the compiled code in the cache."""
    if variant.plugin.path.parent == BUILT_IN_VARIANTS:
        return []
    from pso_core.engine.flight import examine  # loads numba

    compiled: list[str] = []
    with suppress(UserError):  # the defaults may fail where the study's values did not
        compiled = examine(variant, variant.resolve({}), 10).warnings if variant.is_swarm else []
    return slips(variant) + compiled


def _variant(variant: Variant) -> dict[str, Any]:
    text = inspect.cleandoc(variant.plugin.module.__doc__ or "")
    return {
        "summary": text.partition("\n")[0],
        "text": text,
        "built_in": variant.plugin.path.parent == BUILT_IN_VARIANTS,
        "compiled": variant.is_compiled,
        "parameters": variant.resolve({}),
        "digest": variant.plugin.digest,
        "warnings": _warnings(variant),
    }


def _function(function: Function) -> dict[str, Any]:
    return {name: getattr(function, name) for name in ("title", "kind", "minimum", "trap")}


def describe(plan: Plan, found: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """`found` holds further keys for each study."""
    variants = {name: _variant(variant) for name, variant in plan.plugins.variants.items()}
    described = {
        "study": {
            s.name: s.spec | {"published": list(map(asdict, s.published)), **found[s.name]} for s in plan.studies
        },
        "variant": dict(sorted(variants.items(), key=lambda item: (not item[1]["built_in"], item[0]))),
        "function": {name: _function(function) for name, function in plan.plugins.functions.items()},
    }
    rows = [(kind, name, json.dumps(item)) for kind, items in described.items() for name, item in items.items()]
    return pd.DataFrame(rows, columns=["kind", "name", "json"])
