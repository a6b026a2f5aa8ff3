"""From labelled recordings to models."""
