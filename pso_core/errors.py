"""The exception for mistakes that a user can mend."""


class UserError(ValueError):
    """Bad input. The message names the cause and the mend; commands print it without a traceback."""
