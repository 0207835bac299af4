"""Names for readers."""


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
