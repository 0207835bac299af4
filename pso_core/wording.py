"""Small pieces of the sentences and labels in notes, errors and tables."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """Such as "1 run" or "1,200 runs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[object], most: int = 6) -> str:
    """Such as "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(cell: object) -> str:
    """A user's text in quotes, cut short and with control characters escaped."""
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def problem_label(
    function: str,
    placement: str,
    dimensions: int,
    particles: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
) -> str:
    """Such as "rastrigin 20-D, 40 particles, 1500 iterations"."""
    moved = "" if placement == "original" else f"{placement} "
    sizes = {"particles": particles, "iterations": iterations, "evaluations": evaluations}
    return ", ".join([f"{moved}{function} {dimensions}-D", *(f"{n} {unit}" for unit, n in sizes.items() if n)])
