"""Tables of means and deviations, as papers print them."""

from readers.layouts.runs import layout, workbook


def measures(t):
    """Some statistics in some order, as {label: [algorithm, problem]}."""
    found = {
        t.pick("Mean", "avg", "mean error"): t.values.mean(axis=2),
        t.pick("Std", "SD", "Std. dev."): t.values.std(axis=2),
    }
    found |= t.pick({}, {"Best": t.values.min(axis=2), "Worst": t.values.max(axis=2)})
    return {label: found[label] for label in t.rng.permutation(list(found))}


@layout
def means_long(t):
    found = measures(t)
    rows = [
        [a, p, *(m[i, j] for m in found.values())] for i, a in enumerate(t.algorithms) for j, p in enumerate(t.problems)
    ]
    return {"table.csv": t.text([["method", "function", *found], *rows])}


@layout
def means_per_algorithm(t):
    found = measures(t)
    return {
        f"{a}.csv": t.text(
            [["Func", *found], *([p, *(m[i, j] for m in found.values())] for j, p in enumerate(t.problems))]
        )
        for i, a in enumerate(t.algorithms)
    }


@layout
def means_in_columns(t):
    found, form = measures(t), t.pick("{a}_{m}", "{m} {a}", "{a} ({m})", None)
    pairs = [(i, a, m) for i, a in enumerate(t.algorithms) for m in found]
    header = [["Function", *(a if m == pairs[0][2] else "" for _, a, m in pairs)], ["", *(m for _, _, m in pairs)]]
    header = [["Function", *(form.format(a=a, m=m) for _, a, m in pairs)]] if form else header
    return {
        "table.csv": t.text(header + [[p, *(found[m][i, j] for i, _, m in pairs)] for j, p in enumerate(t.problems)])
    }


@layout
def means_in_rows(t):
    found, heading = measures(t), t.pick("", "Metric", "Item")
    shown = t.pick([*found], [*found][:1], [*found][1:2])  # a merged cell's label, as spreadsheets and people save it
    rows = [[p if m in shown else "", m, *found[m][:, j]] for j, p in enumerate(t.problems) for m in found]
    rows = [[t.pick("Function", "No."), heading, *t.algorithms], *rows]
    return t.pick({"table.csv": t.text(rows)}, workbook({"Table": [[cell or None for cell in row] for row in rows]}))


@layout
def means_in_cells(t):
    form = t.pick("{} ± {:.2e}", "{}±{:.2e}", "{} ({:.2e})", "{}({:.2e}) +", "{} +/- {:.2e}", r"${} \pm {:.2e}$")
    rows = [[p, *(form.format(runs.mean(), runs.std()) for runs in block)] for p, block in t.by_problem()]
    return {"table.csv": t.text([[t.pick("problem", ""), *t.algorithms], *rows])}
