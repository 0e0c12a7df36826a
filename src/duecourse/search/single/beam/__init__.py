"""Beam search, guided by a forecast of when each job runs and of what time is worth.

docs/beam.md derives the formulas.
"""
