"""The one exception a user is meant to see."""


class VolitionError(Exception):
    """A failure told in one or two plain sentences: what happened, and what to do."""
