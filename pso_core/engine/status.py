"""How the compiled loop ends."""

FINISHED = 0
STOPPED = 1  # a Python objective raised an exception
LOST = 2  # a position became NaN
