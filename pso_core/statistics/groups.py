"""The bars of a critical-difference diagram."""

import numpy as np
import pandas as pd


def alike_groups(ranks: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """The `groups` table of a comparison, from its `ranks` and `pairs`.

    Pairwise tests need not follow the order of mean ranks, so a bar is a set of members and not a stretch of the axis.
    """
    names = pd.Index(ranks["algorithm"])
    mean_rank = ranks["mean_rank"].to_numpy()
    undecided = pairs[pairs["better"].isna()]
    alike = np.zeros((len(names), len(names)), dtype=bool)
    alike[names.get_indexer(undecided["a"]), names.get_indexer(undecided["b"])] = True

    rows = []
    for group, members in enumerate(_cover(alike | alike.T), start=1):
        spanned = np.count_nonzero((mean_rank >= mean_rank[members].min()) & (mean_rank <= mean_rank[members].max()))
        rows += [(group, names[i], mean_rank[i], spanned == len(members)) for i in members]
    types = {"group": "int64", "algorithm": "str", "mean_rank": "float64", "contiguous": "bool"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _cover(alike: np.ndarray) -> list[list[int]]:
    """Maximal cliques that together hold every edge. Listing all maximal cliques could take exponential time."""
    covered = np.zeros_like(alike)
    cliques = []
    for first, last in np.argwhere(np.triu(alike)).tolist():
        if covered[first, last]:
            continue
        members, eligible = [first, last], alike[first] & alike[last]
        for other in [*range(first + 1, len(alike)), *range(first - 1, -1, -1)]:
            if eligible[other]:
                members.append(other)
                eligible &= alike[other]
        covered[np.ix_(members, members)] = True
        cliques.append(sorted(members))
    return sorted(cliques)
