"""Simulated annealing for long plans whose jobs run in batches. See docs/batches.md."""
