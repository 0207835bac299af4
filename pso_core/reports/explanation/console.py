"""An explanation as text for the terminal."""

import textwrap

from pso_core.analysis.ablation import Explanation
from pso_core.reports.explanation import exhibits, sentences

_WIDTH = 100


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent * 2, break_on_hyphens=False)


def describe(explanation: Explanation) -> str:
    blocks = [[_wrapped(sentences.whole(explanation))]]
    if table := exhibits.parts_table(explanation):
        rows = [[column.title for column in table.columns], *([cell.text for cell in row] for row in table.rows())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        blocks.append(["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows])
        remarks = [_wrapped(remark, "  ") for remark in sentences.remarks(explanation)]
        blocks.append([_wrapped(table.note), *remarks])
    else:
        blocks.append(sentences.verdicts(explanation))
    if swept := [_wrapped(sentences.sweep(explanation, name), "  ") for name in sentences.sweeps(explanation)]:
        blocks.append(["Other values of its own parameters", *swept])
    return "\n\n".join("\n".join(block) for block in blocks).replace("–", "-")
