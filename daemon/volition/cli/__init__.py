"""The `volition` command."""
