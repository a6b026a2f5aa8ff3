"""The daemon: acquisition in one process, and the worker that it keeps alive in another."""
