"""The algorithms that `solve` can run."""
