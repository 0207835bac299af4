"""Which parameters are tuned, and over which values."""

import pytest

from pso_core import UserError
from pso_core.plugins.lint.slips import slips
from pso_core.plugins.variant import load_variant
from pso_core.tuning.procedure import borrowed
from pso_core.tuning.ranges import Choices, Numbers, ranges_of

SWARM = """
from typing import Literal
from pso_core.swarm import Count, Probability, Standard

class Parameters(Standard):
    particles = 74
    rare: Probability = 0.002
    common: Probability = 0.5
    off: Probability = 0.0
    size = -2.0
    groups: Count = 3
    kind: Literal["a", "b"] = "a"
    idle = 1.0

def perturb(swarm, i, p):
    if p.kind == "a":
        swarm.position[i, 0] += p.rare * p.common * p.off * p.size * p.groups
"""


def variant(project, text):
    project.write("variants/mine.py", text)
    return load_variant("mine")


def test_own_parameters_are_tried_around_their_defaults_and_standard_ones_as_in_standard_pso(project):
    standard = ranges_of(load_variant("ldwpso"))
    assert ranges_of(variant(project, SWARM)) == standard | {
        "rare": Numbers(0.0005, 0.008, False),
        "common": Numbers(0, 1, False),
        "off": Numbers(0.0001, 1, False),
        "size": Numbers(-8, -0.5, False),
        "groups": Numbers(1, 12, True),
        "kind": Choices(("a", "b")),
    }


def test_a_standard_parameter_that_a_step_replaces_is_not_tuned(project):
    ranges = ranges_of(variant(project, "def coefficients(swarm, i, p):\n    return 2 - swarm.progress, p.social"))
    assert "social" in ranges and "cognitive" not in ranges


def test_the_keywords_of_optimize_are_tuned_without_annotations(project):
    text = """
        TUNING = {"rule": ["x", "y"], "limit": (1, 5)}
        def optimize(problem, rng, size=20, step=0.1, elite=True, rule="x", label="mine", limit=None):
            problem(size, step, elite, rule, label, limit)
    """
    assert ranges_of(variant(project, text)) == {
        "size": Numbers(5, 80, True),
        "step": Numbers(0.025, 0.4, False),
        "elite": Choices((False, True)),
        "rule": Choices(("x", "y")),
        "limit": Numbers(1, 5, True),
    }


def test_a_file_states_its_unequal_terms(project):
    mine = variant(project, SWARM + 'TUNING = {"inertia": [0, 2], "groups": 4, "kind": ["b"]}')
    ranges = ranges_of(mine)
    assert (ranges["inertia"], ranges["groups"], ranges["kind"]) == (
        Numbers(0, 2, False),
        Choices((4,)),
        Choices(("b",)),
    )
    assert not [slip for slip in slips(mine) if "TUNING" in slip]


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ('{"rate": (0, 1)}', "rate.*rare"),
        ('{"rare": (0, 2)}', "rare must be a finite number, at least 0, at most 1, not 2"),
        ('{"rare": (0.5, 0.1)}', "low below high"),
        ('{"groups": [1, 2, 3]}', "a pair"),
        ('{"kind": []}', "a pair"),
        ('["rare"]', "write it as in"),
    ],
)
def test_a_wrong_range_is_refused_with_its_line(project, stated, message):
    with pytest.raises(UserError, match=rf"mine\.py.*17: TUNING: .*{message}"):
        ranges_of(variant(project, SWARM + f"TUNING = {stated}"))


def test_a_file_keeps_its_own_use_of_the_name(project):
    text = 'TUNING = {"gain": 2.0}\ndef inertia(swarm, i, p):\n    return p.inertia / TUNING["gain"]'
    assert "inertia" in ranges_of(variant(project, text))


def test_values_are_spread_evenly_and_can_be_printed():
    assert [Numbers(0.001, 0.1, False).at(share) for share in (0, 0.25, 0.5, 1)] == [0.001, 0.00316, 0.01, 0.1]
    assert [Numbers(1, 3, True).at(share) for share in (0, 0.32, 0.34, 0.66, 0.68, 1)] == [1, 1, 2, 2, 3, 3]
    assert Numbers(0.999, 0.9999, False).at(1 / 7) == 0.999129


def test_each_side_may_use_the_others_standard_constants(project):
    mine, standard = variant(project, SWARM), load_variant("ldwpso")
    assert standard.resolve(*borrowed(standard, mine)) == standard.resolve({"particles": 74})
    assert mine.resolve(*borrowed(mine, standard)) == mine.resolve({"particles": 40})
    assert borrowed(standard, load_variant("jso")) == borrowed(standard, load_variant("psocm")) == []
