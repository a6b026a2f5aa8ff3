"""Pure functions from windows, shape (n_windows, n_samples), to features."""
