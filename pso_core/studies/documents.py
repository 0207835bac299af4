"""Reads YAML, and checks it against one of the workflow's schemas."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pso_core.digests import PACKAGE
from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown
from pso_core.plugins.loading import PluginError, place_of

# A wheel carries the Snakefile and its folders inside the package; in a checkout they stand beside it.
HOME = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
WORKFLOW = HOME / "workflow"
MOST_BYTES = 1_000_000


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Keys stay text (`1`, `no`), a repeated key is an error, and `1e-8` is a number."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != "tag:yaml.org,2002:merge":
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"{key.value!r} appears twice", problem_mark=key.start_mark)
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789")


def read_text(path: Path) -> str:
    """UTF-8, or UTF-16 or UTF-32 with a byte-order mark."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise UserError(f"{place_of(path)} is larger than the limit of {MOST_BYTES:,} bytes.")
        data = path.read_bytes()
        return data.decode(json.detect_encoding(data))
    except OSError as error:
        raise UserError(f"Cannot read {place_of(path)}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise UserError(f"{place_of(path, line)}: this is not UTF-8 text. Save the file as UTF-8.") from None


def read_yaml(path: Path) -> Any:
    try:
        return yaml.load(read_text(path), _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise UserError(f"{place_of(path, mark and mark.line + 1)}: this is not valid YAML: {cause}.") from None


@contextmanager
def blame(where: str, *keys: object) -> Iterator[None]:
    """Put the file and the key before the message of any mistake inside."""
    try:
        yield
    except PluginError:
        raise
    except UserError as error:
        raise UserError(": ".join([where, *filter(None, [_key_path(keys)]), str(error)])) from None


def _key_path(keys: Iterable[object]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")


@cache
def _validator(schema: str) -> Any:
    return jsonschema.Draft202012Validator(read_yaml(WORKFLOW / "schemas" / f"{schema}.schema.yaml"))


def validate(document: Any, schema: str, where: str) -> None:
    errors = list(_validator(schema).iter_errors(document))
    # A misspelt key also makes the right one missing. Name the misspelling.
    error = next((e for e in errors if e.validator == "additionalProperties"), None) or next(iter(errors), None)
    if error is None:
        return
    with blame(where, *error.absolute_path):
        if error.validator == "additionalProperties":
            allowed = error.schema["properties"]
            raise unknown("key", next(key for key in error.instance if key not in allowed), allowed)
        raise UserError("it is empty." if error.instance is None else f"{error.message[:300]}.")
