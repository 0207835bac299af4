"""Each algorithm against its rivals, as a family of its own."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

from pso_core.analysis.compare import compare_results
from pso_core.analysis.comparisons import SETTINGS
from pso_core.reports.comparison import answers, sentences
from pso_core.reports.comparison.view import View
from pso_core.reports.style import styles_for
from pso_core.statistics import Results
from pso_core.statistics.corrections import adjust_with_each_as_control
from pso_core.storage.migration import migrate


@pytest.fixture(scope="module")
def ladder():
    """Five algorithms in a strict order on eight functions, so that every signed-rank test gives p = 2 / 2**8."""
    rng = np.random.default_rng(1)
    rows = [
        (name, f"f{problem}", 9 + 2 * step + rng.normal())
        for step, name in enumerate("ABCDE")
        for problem in range(8)
        for _ in range(12)
    ]
    return compare_results(Results(pd.DataFrame(rows, columns=["algorithm", "problem", "value"])), SETTINGS)


def test_holm_by_hand():
    """A has 0.01 and 0.04, B has 0.01 and 0.03, and C has 0.04 and 0.03."""
    found = adjust_with_each_as_control(list("AAB"), list("BCC"), [0.01, 0.04, 0.03], "holm")
    assert found == pytest.approx(np.array([[0.02, 0.04, 0.03], [0.02, 0.06, 0.06]]))


@pytest.mark.parametrize("test", ["here", "like", "medians"])
def test_each_family_is_corrected_as_statsmodels_does(ladder, test):
    pairs = ladder.pairs[(ladder.pairs["a"] == "C") | (ladder.pairs["b"] == "C")]
    own = pairs[f"p_{test}_control_a"].where(pairs["a"] == "C", pairs[f"p_{test}_control_b"])
    assert own.to_numpy() == pytest.approx(multipletests(pairs[f"p_{test}"], method="holm")[1], rel=1e-9, abs=0)


def test_a_control_finds_what_all_pairs_cannot_and_the_words_say_so(ladder):
    """4 / 128 is below 0.05, and 10 / 128 is not."""
    view = View(ladder, "", styles_for(ladder.algorithms))
    assert view.opponents("C", 0, "like") == list("ABDE")
    assert [view.of_one.opponents("C", outcome, "like") for outcome in (1, -1)] == [["D", "E"], ["A", "B"]]
    assert sentences.standing(view, "C").endswith("Holm-corrected over all 10 pairs.")
    said = sentences.standing(view.of_one, "C")
    assert "over the 4 comparisons of C with a rival" in said and "no difference from A, B, D and E on problems" in said
    table = answers.opponents(view.of_one, "C").frame
    assert table[["p_like_adjusted", "p_like_adjusted_all_pairs"]].to_numpy() == pytest.approx(
        np.tile([4 / 128, 10 / 128], (4, 1))
    )
    assert ladder.pairs["detectable_like"].isna().all() and ladder.pairs["detectable_like_control"].notna().all()


def test_older_results_get_the_same_verdicts_from_their_uncorrected_p_values(ladder):
    new = pd.concat([ladder.pairs.assign(study=study) for study in ("one", "two")], ignore_index=True)
    columns = new.filter(regex="(here|like)_control_").columns
    old = new.drop(columns=[*new.filter(like="_control").columns, "p_like"])
    pd.testing.assert_frame_equal(migrate("pairs", old, 2)[columns], new[columns])
