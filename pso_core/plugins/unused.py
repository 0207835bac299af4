"""Slips of one kind: a function, a class or a parameter that a variant's file defines, and that no run will use."""

import ast
import difflib
import inspect
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any

from pso_core.plugins import mentions
from pso_core.plugins.loading import place_of
from pso_core.plugins.parameters import of_class
from pso_core.plugins.usage import definition
from pso_core.plugins.variant import STEPS, Variant
from pso_core.swarm import Standard

# What the literature and other libraries call our parameters, in lower case and without underscores.
_PARAMETER_WORDS = {
    "particles": "n np swarmsize size nparticles numparticles population popsize populationsize npop pop",
    "inertia": "w w0 omega weight inertiaweight wmax wstart winit winitial maxinertia initialinertia startinertia",
    "final_inertia": "wmin wend wfinal mininertia endinertia inertiaend inertiafinal inertiamin",
    "cognitive": "c1 phi1 phip cp personal selfconfidence",
    "social": "c2 phi2 phig cg swarmconfidence",
    "max_velocity": "vmax maxv vlimit velocitylimit velocitymax velocityclamp maxspeed",
}
# Parts of the names that steps are given. The first match counts.
_STEP_WORDS = {
    "memory": "memor state",
    "perturb": "mutat perturb jump kick noise reset restart reinit cross disturb levy after",
    "inertia": "inert weight omega",
    "coefficients": "coef accel c1 c2",
    "neighbourhood": "neighb topolog leader inform ring",
    "attractors": "attract exemplar guide target",
    "select": "select accept keep surviv",
    "initialise": "init",
    "start": "start setup begin",
    "prepare": "prepar iterat before adapt",
    "move": "move veloc position update step fly",
}
_STANDARD = of_class(Standard)
# The parameters that only standard PSO's own step reads.
_READ_BY = {"inertia": ("inertia", "final_inertia", "random_inertia"), "coefficients": ("cognitive", "social")}


def _near_parameter(name: str, among: Collection[str]) -> str | None:
    word = name.lower().replace("_", "")
    known = [ours for ours, theirs in _PARAMETER_WORDS.items() if word in theirs.split() and ours in among]
    begun = [ours for ours in among if len(ours) > 5 and word.startswith(ours.replace("_", ""))]
    return next(iter(known or difflib.get_close_matches(name.lower(), among, n=1, cutoff=0.7) or begun), None)


def _near_step(name: str, arguments: int) -> str:
    word, steps = name.lower(), [*STEPS, "memory", "movers"]
    meant = [step for step, parts in _STEP_WORDS.items() if any(part in word for part in parts.split())]
    by_arguments = {2: "prepare", 4: "attractors"}.get(arguments, "perturb")
    return [*difflib.get_close_matches(word, steps, n=1, cutoff=0.7), *meant, by_arguments][0]


def _hint(near: str | None, otherwise: str = "") -> str:
    return f" Did you mean `{near}`?" if near else otherwise


def _assigned(statement: ast.stmt) -> list[str]:
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
    return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]


def _loaded(nodes: Collection[ast.AST]) -> set[str]:
    inner = (part for node in nodes for part in ast.walk(node))
    return {node.id for node in inner if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}


def _looks_like_a_step(node: ast.FunctionDef) -> bool:
    names = [argument.arg for argument in node.args.args if argument.arg != "self"]
    state = {part.attr for part in ast.walk(node) if isinstance(part, ast.Attribute)}
    by_use = bool(state & {"position", "velocity", "own_best", "progress"})
    by_form = names[:1] in (["swarm"], ["particles"]) or (len(names) > 1 and names[-1] in ("p", "params"))
    return not node.name.startswith("_") and (by_form or by_use or node.name in STEPS)


class Unused:
    def __init__(self, variant: Variant) -> None:
        self.variant, self.names = variant, vars(variant.plugin.module)
        self.body = ast.parse(variant.plugin.path.read_bytes()).body
        self.running = list(mentions.reachable(variant.plugin, variant.functions.values()))
        self.mentions = [mention for function in self.running for mention in mentions.in_function(function)]
        # Names that running code uses, or the file's top level, as in `inertia = make_rule(0.7)`.
        top = [node for node in self.body if not isinstance(node, ast.FunctionDef | ast.ClassDef)]
        top += [part for node in self.body if isinstance(node, ast.ClassDef) for part in node.body if _assigned(part)]
        values = [getattr(node, "value", None) or node for node in top]
        defaults = [node.args for node in self.body if isinstance(node, ast.FunctionDef)]
        given = [part for arguments in defaults for part in (*arguments.defaults, *arguments.kw_defaults) if part]
        self.used = _loaded([*values, *given]) | {m.name for m in self.mentions if m.owner is None}

    def _place(self, node: Any) -> str:
        return place_of(self.variant.plugin.path, node.lineno)

    def functions(self) -> Iterator[str]:
        defined = [node for node in self.body if isinstance(node, ast.FunctionDef)]
        called = self.used.union(*(_loaded(node.body) - {node.name} for node in defined))
        for node in defined:
            place, name = self._place(node), node.name
            if name in self.variant.functions:
                if later := [other for other in defined if other.name == name and other.lineno > node.lineno]:
                    yield f"{place}: `{name}` is defined again in line {later[0].lineno}, so this one never runs."
            elif name in called or not _looks_like_a_step(node):
                continue
            elif not self.variant.is_swarm:
                yield f"{place}: nothing calls `{name}`: a file that defines `optimize` has no steps."
            elif name in STEPS:
                form = f"{name}({', '.join(STEPS[name])})"
                yield f"{place}: `{name}` never runs. As a step it is {form}, and no other step may replace it."
            else:
                near = _near_step(name, len(node.args.args))
                taken = f" Call it from a step, such as `{near}`."
                hint = _hint(None if near in self.variant.functions else near, taken)
                yield f"{place}: `{name}` is no step and nothing calls it, so it never runs.{hint}"
        if self.variant.is_swarm and "move" in self.variant.functions:
            for name in {"inertia", "attractors", "coefficients"} & self.variant.functions.keys() - self.used:
                yield f"{self.variant.place(name)}: `move` replaces `{name}` and does not call it, so it never runs."

    def classes(self) -> Iterator[str]:
        """And settings that stand outside any class."""
        counted = getattr(self.names.get("Parameters"), "__mro__", ()) if self.variant.is_swarm else ()
        defined = {node.name: node for node in self.body if isinstance(node, ast.ClassDef)}
        for name, node in defined.items():
            found = self.names.get(name)
            if not isinstance(found, type) or found in counted:
                continue
            place, idle = self._place(node), name not in self.used
            settings = [key for key in vars(found) if key[0] != "_" and _near_parameter(key, _STANDARD)]
            if not self.variant.is_swarm:
                if idle and (issubclass(found, Standard) or name == "Parameters"):
                    yield f"{place}: the class `{name}` is ignored. The parameters of `optimize` are its keywords."
            elif idle and (steps := [key for key in STEPS if isinstance(vars(found).get(key), FunctionType)]):
                yield f"{place}: the class `{name}` is ignored. A step such as `{steps[0]}` is a function of the file."
            elif issubclass(found, Standard) or (idle and (settings or "param" in name.lower())):
                yield f"{place}: the class `{name}` is ignored. Did you mean `Parameters(Standard)`?"
        if self.variant.is_swarm:
            yield from self._loose_settings(counted)

    def _loose_settings(self, counted: Collection[type]) -> Iterator[str]:
        known = self.variant.parameters
        for node in self.body:
            imported = [alias.asname or alias.name for alias in node.names] if isinstance(node, ast.ImportFrom) else []
            for name in (*_assigned(node), *imported):
                value = self.names.get(name)
                is_class = isinstance(value, type) and issubclass(value, Standard) and value is not Standard
                if name in self.used or name[0] == "_" or (is_class and counted):
                    continue
                if is_class or (isinstance(value, dict) and set(value) & set(_STANDARD)):
                    yield f"{self._place(node)}: `{name}` is ignored. Did you mean `class Parameters(Standard)`?"
                elif not imported and isinstance(value, int | float | str) and (near := _near_parameter(name, known)):
                    hint = f"Did you mean `{near}` in `class Parameters(Standard)`?"
                    yield f"{self._place(node)}: nothing reads `{name}`. {hint}"

    def _declared(self) -> dict[str, str]:
        """The place of each parameter that this file itself sets."""
        counted = {base.__name__ for base in getattr(self.names.get("Parameters"), "__mro__", ())}
        classes = [node for node in self.body if isinstance(node, ast.ClassDef) and node.name in counted]
        places = {name: self._place(part) for node in classes for part in node.body for name in _assigned(part)}
        return {name: place for name, place in places.items() if name in self.variant.parameters}

    def parameters(self) -> Iterator[str]:
        if not self.variant.is_swarm:
            yield from self._keywords()
            return
        if {"getattr", "vars", "__dict__"} & {mention.name for mention in self.mentions}:
            return
        declared, known = self._declared(), self.variant.parameters
        read = {m.name for m in self.mentions if m.owner not in (None, "swarm") and not m.assigned}
        read |= {name for name in declared if name in self.used and name not in self.names}  # within the class
        for name, place in declared.items():
            if name not in read and name not in _STANDARD:
                others = [other for other in known if other in read or other not in declared or other in _STANDARD]
                hint = _hint(_near_parameter(name, others), f" A step would read it as `p.{name}`.")
                yield f"{place}: nothing reads the parameter `{name}`, so it changes no run.{hint}"
        inherited = [name for name in known if name not in _STANDARD and name not in declared]
        if inherited and not read & set(inherited) and not self.variant.steps:
            text = "A class brings no steps along: import them too."
            yield f"{place_of(self.variant.plugin.path, 1)}: nothing reads the parameter `{inherited[0]}`. {text}"
        yield from self._replaced(declared, read)

    def _replaced(self, declared: Mapping[str, str], read: Collection[str]) -> Iterator[str]:
        """Standard's own parameters, given a value where the step that would read them is not the standard one."""
        for standard, names in _READ_BY.items():
            step = next((name for name in ("move", standard) if name in self.variant.functions), None)
            if step is None or set(names) & set(read):
                continue
            for name in names:
                if name in declared and self.variant.parameters[name].default not in (_STANDARD[name].default, None, 0):
                    yield f"{declared[name]}: nothing reads the parameter `{name}`: `{step}` does not use `p.{name}`."

    def _keywords(self) -> Iterator[str]:
        function = inspect.unwrap(self.variant.functions["optimize"])
        if isinstance(node := definition(function), ast.FunctionDef) and "locals" not in (read := _loaded(node.body)):
            place = place_of(Path(function.__code__.co_filename), node.lineno)
            for name in self.variant.parameters:
                if name not in read:
                    yield f"{place}: nothing reads the parameter `{name}`, so it changes no run."
