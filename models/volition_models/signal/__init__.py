"""Streaming stages ahead of the features. Their output does not depend on how the input is chunked."""
