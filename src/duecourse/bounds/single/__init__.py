"""Bounds and proofs for one machine and weighted tardiness."""
