"""Sizes beyond which input is refused, before it takes minutes or exhausts memory."""

from pso_core.errors import UserError

MAX_BYTES = 500_000_000  # of a text file, or of an unpacked workbook or archive
MAX_ROWS = 5_000_000
MAX_CELLS = 50_000_000
MAX_FILES = 50_000  # in a folder or an archive
MAX_NESTING = 3  # of archives in archives
MAX_ALGORITHMS = 200
MAX_PROBLEMS = 20_000
MAX_TESTS = 2_000_000  # pairs of algorithms times problems


def check_size(source: object, size: int, limit: int, unit: str, advice: str = "Compare a part at a time.") -> None:
    """Refuse a size over its limit."""
    if size > limit:
        raise UserError(f"{source}: {size:,} {unit} are more than the limit of {limit:,}. {advice}")
