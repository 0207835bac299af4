"""A study file, loaded, with every name in it checked."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.discovery import BUILT_IN_VARIANTS, unknown, variant_files, with_users_files
from pso_core.plugins.loading import place_of
from pso_core.plugins.parameters import of_class, resolve
from pso_core.problems.catalogue import built_in_functions, function_names
from pso_core.studies.documents import WORKFLOW, blame, read_yaml, validate
from pso_core.studies.grids import listed
from pso_core.studies.published import Number, read_published
from pso_core.swarm import Standard

AS_PRINTED = "as_printed"
STUDY_FORMAT = 1
_SECTIONS = ("algorithms", "problems", "experiments", "readings", "searches", "figures", "parameters")


@dataclass(frozen=True)
class Study:
    """`spec` is the file's content, with every section present and `as_printed` first among the readings."""

    name: str
    where: str
    spec: dict[str, Any]
    published: list[Number]


def study_files() -> dict[str, Path]:
    """The papers by year, then the other built-in studies, then the user's."""
    paths = (WORKFLOW / "studies").glob("*.yaml")
    built_in = {p.stem: p for p in sorted(paths, key=lambda p: p.stem[-4:] if p.stem[-4:].isdigit() else p.stem)}
    if Path("studies").absolute() == WORKFLOW / "studies":
        return built_in
    return with_users_files(built_in, "studies", [".yaml", ".yml"], "study")


class Displaced(UserError):
    """A built-in study needs a built-in variant or function whose name is the user's here."""


def _check_built_in(name: str, spec: Mapping[str, Any]) -> None:
    """Else a paper would be judged, or a competition run, with the user's file."""
    ours = {key for key, path in variant_files().items() if path.parent == BUILT_IN_VARIANTS} | built_in_functions()
    variants = [algorithm["variant"] for algorithm in spec["algorithms"].values()]
    functions = [(problem or {}).get("function", key) for key, problem in spec["problems"].items()]
    if lost := [used for used in (*variants, *functions) if used not in ours]:
        raise Displaced(f"{name} needs the built-in {lost[0]}, and your file has that name. Rename yours to run it.")


def _document(name: str, descendants: tuple[str, ...] = ()) -> dict[str, Any]:
    files = study_files()
    if name not in files:
        raise unknown("study", name, files)
    spec, where = read_yaml(files[name]), place_of(files[name])
    if isinstance(spec, dict) and isinstance(spec.get("format"), int) and spec["format"] > STUDY_FORMAT:
        raise UserError(f"{where} has format {spec['format']}, and this pso_core reads {STUDY_FORMAT}. Upgrade it.")
    validate(spec, "study", where)
    spec = {"title": name, "assumed": [], "claims": [], **{section: {} for section in _SECTIONS}, **spec}
    if files[name].parent == WORKFLOW / "studies" and spec.get("on_request"):
        _check_built_in(name, spec)
    if "extends" not in spec:
        return spec
    with blame(where, "extends"):
        if spec["extends"] in (name, *descendants):
            raise UserError("studies cannot extend each other in a circle.")
        return _extend(_document(spec["extends"], (name, *descendants)), spec)


def is_on_request(name: str) -> bool:
    """Whether `all` leaves the study out."""
    spec = read_yaml(study_files()[name])
    return isinstance(spec, dict) and spec.get("on_request") is True


def _extend(base: dict[str, Any], spec: dict[str, Any]) -> dict[str, Any]:
    """The base's compared experiments as printed, with this study's algorithms entered into each."""
    if clashes := [label for label in spec["algorithms"] if label in base["algorithms"]]:
        raise UserError(f"the study it extends has an algorithm {clashes[0]!r} already. Choose another label.")
    kept = {name: e for name, e in base["experiments"].items() if e.get("compare", True) or "bias" in base}
    experiments = {
        name: e | {"algorithms": [*e["algorithms"], *spec["algorithms"]]} if "algorithms" in e else e
        for name, e in kept.items()
    }
    inherited = {key: base[key] for key in ("boundary", "every_variant", "bias", "competition") if key in base}
    merged = {section: base[section] | spec[section] for section in ("algorithms", "problems", "parameters")}
    return inherited | spec | merged | {"experiments": experiments | spec["experiments"]}


def _references(spec: Mapping[str, Any]) -> Iterator[tuple[tuple[object, ...], str, Any, Collection[str]]]:
    """Each use of names: its key, what they name, the names, and those that exist."""
    sections = {"algorithm": spec["algorithms"], "problem": spec["problems"], "experiment": spec["experiments"]}
    functions, variants = function_names(), variant_files()
    for label, algorithm in spec["algorithms"].items():
        yield ("algorithms", label, "variant"), "variant", algorithm["variant"], variants
        yield ("algorithms", label, "start"), "problem", algorithm.get("start", {}), spec["problems"]
    for key, problem in spec["problems"].items():
        yield ("problems", key), "function", problem.get("function", key), functions
    yield ("paper", "proposes"), "algorithm", spec.get("paper", {}).get("proposes", []), spec["algorithms"]
    yield ("bias", "reference"), "algorithm", spec.get("bias", {}).get("reference", []), spec["algorithms"]

    parts: list[tuple[tuple[object, ...], Any]] = [(("claims", k), claim) for k, claim in enumerate(spec["claims"])]
    for section in ("experiments", "readings", "searches", "figures"):
        parts += [((section, name), part) for name, part in spec[section].items()]
    for name, search in spec["searches"].items():
        yield ("searches", name, "reading"), "reading", search.get("reading", []), spec["readings"]
        parts += [(("searches", name, "candidates", c), part) for c, part in search.get("candidates", {}).items()]
        for axis, choices in search.get("grid", {}).items():
            if isinstance(choices, dict):
                parts += [(("searches", name, "grid", axis, label), part) for label, part in choices.items()]
    for keys, part in parts:
        for kind in ("algorithm", "problem") if keys[0] != "claims" else ():  # claims may name swept algorithms
            yield (*keys, f"{kind}s"), kind, part.get(f"{kind}s", []), sections[kind]
        for key, problem in part["problems"].items() if isinstance(part.get("problems"), dict) else ():
            yield (*keys, "problems", key), "function", (problem or {}).get("function", []), functions
        for name in ("where", "only", "chosen_on"):
            for kind, known in sections.items():
                for wanted in listed(part.get(name, [])):
                    yield (*keys, name, kind), kind, wanted.get(kind, []), known


def _mistakes(spec: Mapping[str, Any]) -> Iterator[tuple[tuple[object, ...], str]]:
    """Keys that do not go together."""
    for k, claim in enumerate(spec["claims"]):
        if {"at", "reach"} <= claim.keys():
            yield ("claims", k), "give either `at` or `reach`, not both."
        if claim.get("paired") and len(claim["algorithms"]) != len(claim["against"]):
            yield ("claims", k), "`paired` needs as many names in `against` as in `algorithms`."
    for name, search in spec["searches"].items():
        if search.get("purpose") == "assumptions" and search.get("reading", AS_PRINTED) != AS_PRINTED:
            yield ("searches", name, "reading"), "assumptions are varied only as printed."
    for k, (name, reading) in enumerate(spec["readings"].items()):
        if base := reading.get("reading"):
            if base not in list(spec["readings"])[:k]:
                yield ("readings", name, "reading"), f"{base!r} is not among the readings above this one."
            elif "only" in reading | spec["readings"][base]:
                yield ("readings", name, "reading"), "neither of the two readings may have `only`."


def load_study(name: str) -> Study:
    spec, path = _document(name), study_files()[name]
    where = place_of(path)
    spec["problems"] = {key: problem or {} for key, problem in spec["problems"].items()}
    if spec.get("every_variant"):
        spec["algorithms"] = {variant: {"variant": variant} for variant in variant_files()} | spec["algorithms"]
    if not spec["algorithms"]:
        raise UserError(f"{where}: algorithms: name at least one, or set `every_variant: true`.")
    if AS_PRINTED in spec["readings"]:
        raise UserError(f"{where}: readings.{AS_PRINTED}: the study itself is this reading. Choose another name.")
    spec["readings"] = {AS_PRINTED: {"reason": "The paper as it is printed."}} | spec["readings"]
    with blame(where, "parameters"):
        resolve(of_class(Standard), spec["parameters"])
    for keys, kind, names, known in _references(spec):
        for used in [names] if isinstance(names, str) else names:
            if used not in known:
                with blame(where, *keys):
                    raise unknown(kind, used, known)
    for keys, mistake in _mistakes(spec):
        with blame(where, *keys):
            raise UserError(mistake)
    if "outside" in spec:
        entries = [entry if isinstance(entry, dict) else {"path": entry} for entry in spec["outside"]]
        spec["outside"] = [e | {"path": place_of((path.parent / e["path"]).resolve())} for e in entries]
    published = []
    if "paper" in spec:
        with blame(where, "paper", "published"):
            published = read_published((path.parent / spec["paper"]["published"]).resolve(), name)
    return Study(name, where, spec, published)
