"""Classifiers as plain arrays: scikit-learn fits them, NumPy runs them."""
