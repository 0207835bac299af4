"""Slips of one kind: a function, a class or a parameter that a variant's file defines, and that no run will use."""

import ast
import difflib
import inspect
from collections.abc import Collection, Iterator
from types import FunctionType

from pso_core.plugins.lint import source
from pso_core.plugins.lint.analysis import READ_BY_STEP, Analysis
from pso_core.plugins.loading import place_of
from pso_core.plugins.parameters import of_class
from pso_core.plugins.variant import STEPS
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
_UNREAD = "nothing reads the parameter `{}`, so it changes no run."
_AS_CLASS = "`class Parameters(Standard)`"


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


def _looks_like_a_step(node: ast.FunctionDef) -> bool:
    names = [argument.arg for argument in node.args.args if argument.arg != "self"]
    state = {part.attr for part in ast.walk(node) if isinstance(part, ast.Attribute)}
    by_use = bool(state & {"position", "velocity", "own_best", "progress"})
    by_form = names[:1] in (["swarm"], ["particles"]) or (len(names) > 1 and names[-1] in ("p", "params"))
    return not node.name.startswith("_") and (by_form or by_use or node.name in STEPS)


def functions(code: Analysis) -> Iterator[str]:
    variant, defined = code.variant, [node for node in code.statements if isinstance(node, ast.FunctionDef)]
    every = source.reachable(variant.plugin, [code.globals[node.name] for node in defined if node.name in code.globals])
    called = code.used.union(*(source.global_names(source.in_function(f)) - {f.__name__} for f in every))
    for node in defined:
        place, name = code.place(node), node.name
        if name in variant.functions:
            if later := [other for other in defined if other.name == name and other.lineno > node.lineno]:
                yield f"{place}: `{name}` is defined again in line {later[0].lineno}, so this one never runs."
        elif name in called or not _looks_like_a_step(node):
            continue
        elif not variant.is_swarm:
            yield f"{place}: nothing calls `{name}`: a file that defines `optimize` has no steps."
        elif name in STEPS:
            form = f"{name}({', '.join(STEPS[name])})"
            yield f"{place}: `{name}` never runs. As a step it is {form}, and no other step may replace it."
        else:
            near = _near_step(name, len(node.args.args))
            hint = f" Call it from a step, such as `{near}`." if near in variant.functions else _hint(near)
            yield f"{place}: `{name}` is no step and nothing calls it, so it never runs.{hint}"
    for name in ("inertia", "attractors"):
        if {name, "move"} <= variant.functions.keys() and name not in code.used:
            yield f"{variant.place(name)}: `move` replaces `{name}` and does not call it, so it never runs."


def _parameter_classes(code: Analysis) -> tuple[type, ...]:
    return getattr(code.globals.get("Parameters"), "__mro__", ()) if code.variant.is_swarm else ()


def classes(code: Analysis) -> Iterator[str]:
    for name, node in {node.name: node for node in code.statements if isinstance(node, ast.ClassDef)}.items():
        found = code.globals.get(name)
        if not isinstance(found, type) or found in _parameter_classes(code):
            continue
        ignored, idle = f"{code.place(node)}: the class `{name}` is ignored.", name not in code.used
        settings = [key for key in dir(found) if key[0] != "_" and _near_parameter(key, _STANDARD)]
        if not code.variant.is_swarm:
            if idle and (issubclass(found, Standard) or name == "Parameters"):
                yield f"{ignored} The parameters of `optimize` are its keywords."
        elif idle and (steps := [key for key in STEPS if isinstance(vars(found).get(key), FunctionType)]):
            yield f"{ignored} A step such as `{steps[0]}` is a function of the file."
        elif issubclass(found, Standard) or (idle and (settings or "param" in name.lower())):
            yield f"{ignored} Did you mean `Parameters(Standard)`?"


def settings_outside_classes(code: Analysis) -> Iterator[str]:
    for node in code.statements if code.variant.is_swarm else ():
        imported = [alias.asname or alias.name for alias in node.names] if isinstance(node, ast.ImportFrom) else []
        for name in (*source.assigned_names(node), *imported):
            value = code.globals.get(name)
            is_class = isinstance(value, type) and issubclass(value, Standard) and value is not Standard
            if name in (*code.used, "TUNING") or name[0] == "_" or (is_class and _parameter_classes(code)):
                continue
            near = _near_parameter(name, code.variant.parameters)
            if is_class or (isinstance(value, dict) and set(value) & set(_STANDARD)):
                yield f"{code.place(node)}: `{name}` is ignored. Did you mean {_AS_CLASS}?"
            elif near and not imported and isinstance(value, int | float | str):
                yield f"{code.place(node)}: nothing reads `{name}`. Did you mean `{near}` in {_AS_CLASS}?"


def parameters(code: Analysis) -> Iterator[str]:
    variant, known = code.variant, code.variant.parameters
    if (read := code.parameters_named()) is None:
        return
    if not variant.is_swarm:
        function = inspect.unwrap(variant.functions["optimize"])
        place = source.place_in(function, getattr(source.definition(function), "lineno", None))
        yield from (f"{place}: {_UNREAD.format(name)}" for name in known if name not in read)
        return
    counted = {base.__name__ for base in _parameter_classes(code)}
    lines = [line for n in code.statements if isinstance(n, ast.ClassDef) and n.name in counted for line in n.body]
    declared = {name: code.place(line) for line in lines for name in source.assigned_names(line) if name in known}
    read |= {name for name in declared if name in code.used and name not in code.globals}  # within the class
    for name, place in declared.items():
        if name not in read and name not in _STANDARD:
            others = [other for other in known if other in read or other not in declared or other in _STANDARD]
            hint = _hint(_near_parameter(name, others), f" A step would read it as `p.{name}`.")
            yield f"{place}: {_UNREAD.format(name)}{hint}"
    inherited = [name for name in known if name not in _STANDARD and name not in declared]
    if inherited and not read & set(inherited) and not variant.steps:
        text = "A class brings no steps along: import them too."
        yield f"{place_of(variant.plugin.path, 1)}: nothing reads the parameter `{inherited[0]}`. {text}"
    for standard, names in READ_BY_STEP.items():
        for name in names if (step := code.replacing(standard)) and not read & set(names) else ():
            if name in declared and known[name].default not in (_STANDARD[name].default, None, 0):
                yield f"{declared[name]}: nothing reads the parameter `{name}`: `{step}` does not use `p.{name}`."
