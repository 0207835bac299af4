"""A plug-in's mistake is reported with its file, its line and its cause."""

import pytest
from support import ROOT

from pso_core import UserError, trials

SMALL = {"dimensions": 3, "evaluations": 200, "runs": 2}
STANDARD = "from pso_core.swarm import Standard\n"


@pytest.mark.parametrize(
    ("source", "line", "cause"),
    [
        ("x = 1\ndef inertia(swarm, i, p)\n    return 1", 2, "SyntaxError"),
        ("x = 1\nimport not_installed", 2, "No module named 'not_installed'"),
        ("import sys\nsys.exit(0)", 2, "SystemExit"),
        ("import numpy as np\ndef GWO(N, T, lb, ub, dim, fobj):\n    np.random.seed(1)", 1, "def optimize"),
        ("x = 1", 1, "this is no variant"),
        ("\ndef inertia(swarm):\n    return 1", 2, r"define it as inertia\(swarm, i, p\)"),
        (STANDARD + "class Parameters(Standard): ...\ndef neighborhood(swarm, i, p): ...", 3, "mean `neighbourhood`"),
        ("def optimise(problem, rng): ...", 1, "mean `optimize`"),
        ("def move(swarm, i, p): ...\ndef inertia(swarm, i, p): return 1", 2, "would never run"),
        ("\nclass Parameters:\n    w = 1", 2, r"Parameters\(Standard\)"),
        (STANDARD + "class Parameters(Standard):\n    ring = [1]", 2, "an int, a bool or a word"),
        (STANDARD + "class Parameters(Standard):\n    particles = 0", 2, "at least 1"),
        ("import numpy as np\nnp.random.seed(1)\ndef start(swarm, p): ...", 2, "seeded for you"),
        ("from numpy.random import default_rng as g\ndef start(swarm, p):\n    g().random()", 3, "seeded for you"),
        ("import random\nW = random.random()\ndef start(swarm, p): ...", 2, "No run has begun"),
        ("def start(swarm, p):\n    import random", 2, "at the top of the file"),
        ("def inertia(swarm, i, p):\n    w = 1\n    return swarm.progres", 3, "Unknown attribute 'progres'"),
        ("def inertia(swarm, i, p):\n    w = 1\n    return undefined", 3, "undefined"),
        ("def inertia(swarm, i, p):\n    w = 1\n    return w + 'a'", 3, "does not compile"),
        ("def half(w):\n    return w.oops\ndef inertia(swarm, i, p):\n    return half(1.0)", 2, "oops"),
        ("def inertia(swarm, i, p):\n    w = 1", 1, "must return a number"),
        ("def perturb(swarm, i, p):\n    return swarm.position[i] + 1", 1, "must return nothing"),
        ("def perturb(swarm, i, p):\n    swarm.dimensions = 9", 2, "cannot be assigned"),
        ("def prepare(swarm, p):\n    p.social = swarm.progress", 2, "step `coefficients"),
        ("def prepare(s, p):\n    if s.iteration == 999:\n        s.particles -= 1", 3, "swarm.resize"),
        ("def prepare(swarm, p):\n    swarm.resize(3)\n    swarm.particles = 99", 3, "swarm.resize"),
        ("def prepare(swarm, p):\n    swarm.objective(swarm.best)", 2, "Use `swarm.evaluate`"),
        ("def inertia(swarm, i, p):\n    return p.cognitve", 2, "mean `cognitive`"),
        ("def initialize(swarm, p): ...", 1, "mean `initialise`"),
        ("import numpy\nr = numpy.random\ndef f(): return r.rand()\ndef memory(n, d, p): return f()", 3, "`initialise"),
        ("def memory(n, d, p):\n    return {'best': 0.0}\ndef start(swarm, p): ...", 1, "is taken"),
        ("def memory(n, d, p):\n    return {'t': 0}\ndef start(swarm, p):\n    swarm.t = 0.5", 4, "whole numbers"),
        ("def movers(particles, p):\n    return particles + 1", 1, "cannot move"),
        ("def prepare(swarm, p):\n    if swarm.iteration == 2:\n        raise ValueError('stop')", 3, "stop"),
        ("\ndef perturb(swarm, i, p):\n    swarm.position[i, 3] = 0", 3, "out of bounds"),
        ("\ndef neighbourhood(swarm, i, p):\n    return i + 1", 2, "no particle's"),
        ("\ndef inertia(swarm, i, p):\n    return 0.0 / (swarm.iteration - 2)", 3, "ZeroDivisionError"),
        (
            "\ndef inertia(swarm, i, p):\n    return swarm.progress * 0 / (swarm.iteration - 2)",
            2,
            "NaN position in iteration 2",
        ),
        ("def optimize(problem, rng):\n    problem(problem.lower)\n    1 / 0", 3, "ZeroDivisionError"),
        ("\ndef optimize(problem, rng):\n    problem(problem.lower)", 2, "returned early, after 1 of 200"),
        ("def optimize(problem, rng):\n    pass", 1, "returned early, after 0 of 200"),
        ("def optimize(problem, rng):\n    x = problem.lower * float('nan')\n    problem(x)", 3, "NaN"),
        ("def optimize(problem, rng):\n    problem([1, 2])", 2, r"shape \(3,\) or \(n, 3\)"),
    ],
)
def test_variant(project, source, line, cause):
    project.write("variants/mine.py", "").write_text(source)
    with pytest.raises(UserError, match=rf"(?s)^variants/mine\.py:{line}: .*{cause}"):
        trials("mine", "sphere", **SMALL)


def test_a_copy_of_a_compiled_variant_fails_at_its_own_line(project):
    for name in ("first", "second"):
        project.write(f"variants/{name}.py", "def start(swarm, p):\n    raise ValueError('copied')")
        with pytest.raises(UserError, match=rf"^variants/{name}\.py:2: .*copied"):
            trials(name, "sphere", **SMALL)


@pytest.mark.parametrize("variant", ["ldwpso", "de"])
@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [("1 / 0", 3, "ZeroDivisionError"), ("float('nan')", 2, "NaN"), ("-1", 2, "below its MINIMUM"), ("x", 2, "Error")],
)
def test_function(project, variant, body, line, cause):
    project.write("functions/mine.py", f"BOUNDS, MINIMUM = (0, 1), 0\ndef evaluate(x):\n    return {body}")
    with pytest.raises(UserError, match=rf"^functions/mine\.py:{line}: .*{cause}"):
        trials(variant, "mine", **SMALL)


@pytest.mark.parametrize(("name", "cause"), [("dpso", "clashes"), ("DPSO", "clashes"), ("my-pso", "cannot name")])
def test_names_that_cannot_be_used(project, name, cause):
    assert cause in project.call("new", name, succeeds=False)
    project.write(f"variants/{name}.py", "def optimize(problem, rng): ...")
    with pytest.raises(UserError, match=cause):
        trials("ldwpso", "sphere", **SMALL)


def test_new_never_overwrites(project):
    path = project.write("variants/mine.py", "precious")
    assert "exists already" in project.call("new", "mine", succeeds=False)
    assert path.read_text() == "precious"
    listed = project.pso("list", succeeds=False)
    assert "BROKEN: variants/mine.py:1" in listed
    assert "xie2002" in listed


def test_the_budget_holds_against_an_optimiser_that_ignores_it(project):
    source = """
    def optimize(problem, rng):
        while True:
            try:
                problem(rng.uniform(-500, 500, (7, problem.dimensions)))
            except Exception:
                pass
    """
    project.write("variants/greedy.py", source)
    with pytest.warns(UserWarning, match="outside the bounds"):
        assert trials("greedy", "sphere", **SMALL)["evaluations"].tolist() == [200, 200]


def test_less_than_one_batch_may_stay_unspent_and_global_generators_are_seeded(project):
    source = """
    import numpy as np
    def optimize(problem, rng):
        while problem.remaining >= 30:
            problem(np.random.uniform(-5, 5, (30, problem.dimensions)))
    """
    project.write("variants/batches.py", source)
    first, second = (trials("batches", "sphere", **SMALL) for _ in range(2))
    assert first["evaluations"].tolist() == [180, 180]
    assert first.equals(second)


def test_an_edited_helper_takes_effect_within_one_process(project):
    project.write(
        "variants/mine.py", "import _rule\ndef inertia(swarm, i, p):\n    return _rule.weight(swarm.progress)"
    )
    best = []
    for w in (0.5, 0.6, 0.5):
        project.write("variants/_rule.py", f"def weight(progress):\n    return {w} - progress / 4")
        best.append(trials("mine", "sphere", **SMALL)["best"].tolist())
    assert best[0] == best[2] != best[1]


@pytest.mark.parametrize("name", ["ldwpso", "lpso"])
def test_a_built_in_variant_works_as_a_users_file(project, name):
    project.write("variants/twin.py", (ROOT / "pso_core" / "variants" / f"{name}.py").read_text())
    assert trials("twin", "sphere", **SMALL)["best"].equals(trials(name, "sphere", **SMALL)["best"])
