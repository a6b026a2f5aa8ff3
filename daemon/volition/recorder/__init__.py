"""Recording the four streams to XDF."""
