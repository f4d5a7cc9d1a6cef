"""The exit statuses of the command line."""

DONE = 0
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
