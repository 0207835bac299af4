"""The CEC functions against values from the organisers' code, and what happens without their extra."""

import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from function_values import values_at
from support import ROOT

from pso_core import UserError, trials
from pso_core.cli import main
from pso_core.pipeline.plan import make_plan
from pso_core.problems.catalogue import BUILT_IN, load_function
from pso_core.problems.cec import Cec

VALUES = ROOT.parent / "shared" / "outside" / "cec_values.csv"
NAMES = [name for name, function in BUILT_IN.items() if isinstance(function, Cec)]


def objective(name):
    return partial(values_at, load_function(name)), load_function(name).minimum


@pytest.mark.skipif(not VALUES.exists(), reason="the organisers' values are not ours to ship")
@pytest.mark.slow
def test_values_and_minima_are_the_organisers():
    table = pd.read_csv(VALUES)
    table["name"] = table["suite"] + table["function"].map("_f{:02}".format)
    assert set(table["name"]) == set(NAMES)
    for (name, _), rows in table.groupby(["name", "dimension"]):
        batch, minimum = objective(name)
        np.testing.assert_allclose(batch(np.array([x.split() for x in rows["x"]], float)), rows["value"], rtol=1e-12)
        if name != "cec2017_f09":  # its minimum is not at its shift vector
            assert rows.loc[rows["point"] == "shift", "value"].item() == pytest.approx(minimum, abs=1e-8)


@pytest.mark.slow
def test_every_size_on_offer_can_be_evaluated():
    for name in NAMES:
        for dimensions in BUILT_IN[name].dimensions:
            batch, minimum = objective(name)
            assert minimum < batch(np.zeros((1, dimensions)))[0] < np.inf


@pytest.mark.parametrize(("variant", "more"), [("ldwpso", {}), ("ldwpso", {"update": "particle"}), ("de", {})])
def test_runs_side_by_side_each_get_their_own_values(variant, more):
    import minionpy

    size = {"dimensions": 10, "evaluations": 400, "boundary": "clamp", "positions": True, **more}
    runs = trials(variant, "cec2022_f06", runs=9, **size)
    assert minionpy.CEC2022Functions(6, 10)(np.stack(runs["position"])) == runs["best"].tolist()
    assert (runs["error"] == runs["best"] - 1800).all()
    assert trials(variant, "cec2022_f06", runs=1, **size)["best"][0] == runs["best"][0]


def test_without_the_extra_only_its_own_functions_are_refused(project, monkeypatch):
    monkeypatch.setitem(sys.modules, "minionpy", None)
    project.write(
        "studies/mine.yaml",
        """
        algorithms: { ours: { variant: ldwpso } }
        problems: { cec2017_f01: }
        experiments: { main: { sizes: [{ dimensions: 10, evaluations: 100 }], runs: 2 } }
        """,
    )
    command = r"pip install 'pso-core\[cec\]'"
    with pytest.raises(UserError, match=command):
        trials("ldwpso", "cec2017_f01", dimensions=10, evaluations=100)
    with pytest.raises(UserError, match=command):
        make_plan({"studies": "mine"})
    assert make_plan({"studies": "arena", "scale": "quick"}).jobs
    listed = CliRunner().invoke(main, ["list"])
    assert (listed.exit_code, "cec2017_f01" in listed.output) == (0, True)


def test_a_function_keeps_its_values_after_its_namesake_in_the_other_competition():
    def value(name):
        return objective(name)[0](np.ones((1, 10)))[0]

    names, alone = ["cec2017_f01", "cec2022_f01"], {}
    for name in names:
        value("cec2017_f05"), value("cec2022_f09")
        alone[name] = value(name)
    assert [value(name) for name in names * 2] == [alone[name] for name in names * 2]
