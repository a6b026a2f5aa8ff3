"""Recordings in other programs' files: one reader for every command, and the writers behind `convert`."""
