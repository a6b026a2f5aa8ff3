"""One module for each command, named after it. Each defines `command`: a function, or a `typer.Typer` group.

Every module here is imported for `--help`, so each imports NumPy, LSL and the like inside its function.
"""
