"""One private folder for each person: their recordings, every version of their model, and which is active."""
