"""A module for each group of commands. The command ``NAME`` is the function ``run_NAME``."""
