"""What the later stages need to know about studies, variants and functions, so that they read tables alone."""

import inspect
import json
from dataclasses import asdict
from typing import Any

import pandas as pd

from pso_core.pipeline.plan import Plan
from pso_core.plugins.discovery import BUILT_IN_VARIANTS
from pso_core.plugins.slips import slips
from pso_core.plugins.variant import Variant
from pso_core.problems.catalogue import Function


def _variant(variant: Variant) -> dict[str, Any]:
    text = inspect.cleandoc(variant.plugin.module.__doc__ or "")
    return {
        "summary": text.partition("\n")[0],
        "text": text,
        "built_in": variant.plugin.path.parent == BUILT_IN_VARIANTS,
        "compiled": variant.is_compiled,
        "parameters": variant.resolve({}),
        "digest": variant.plugin.digest,
        "warnings": slips(variant),
    }


def _function(function: Function) -> dict[str, Any]:
    return {name: getattr(function, name) for name in ("title", "kind", "minimum", "trap")}


def describe(plan: Plan) -> pd.DataFrame:
    variants = {name: _variant(variant) for name, variant in plan.plugins.variants.items()}
    described = {
        "study": {s.name: s.spec | {"published": list(map(asdict, s.published))} for s in plan.studies},
        "variant": dict(sorted(variants.items(), key=lambda item: (not item[1]["built_in"], item[0]))),
        "function": {name: _function(function) for name, function in plan.plugins.functions.items()},
    }
    rows = [(kind, name, json.dumps(item)) for kind, items in described.items() for name, item in items.items()]
    return pd.DataFrame(rows, columns=["kind", "name", "json"])
