"""An explanation as text for the terminal."""

from pso_core.analysis.ablation import Explanation
from pso_core.reports.explanation import exhibits, sentences
from pso_core.reports.wording import aligned, wrapped


def _item(text: str) -> str:
    """Of a list: its later lines are indented further."""
    return "  " + wrapped(text, "    ").lstrip()


def describe(explanation: Explanation) -> str:
    blocks = [[wrapped(sentences.whole(explanation))], [wrapped(sentences.what_ran(explanation))]]
    if table := exhibits.parts_table(explanation):
        rows = [[column.title for column in table.columns], *([cell.text for cell in row] for row in table.rows())]
        blocks += [[aligned(rows)], [wrapped(table.note), *map(_item, sentences.remarks(explanation))]]
    else:
        blocks.append(sentences.verdicts(explanation))
    if swept := [_item(sentences.sweep(explanation, name)) for name in sentences.sweeps(explanation)]:
        blocks.append(["Other values of its parameters", *swept])
    return "\n\n".join("\n".join(block) for block in blocks).replace("–", "-")
