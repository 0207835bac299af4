"""Nonparametric comparison of optimisers. Tables go in and tables come out; nothing here knows of swarms."""

from pso_core.statistics.comparison import compare
from pso_core.statistics.corrections import adjust_p_values
from pso_core.statistics.rank_sums import RankSum, rank_sum
from pso_core.statistics.result import Comparison
from pso_core.statistics.ties import apply_floor

__all__ = ["Comparison", "RankSum", "adjust_p_values", "apply_floor", "compare", "rank_sum"]
