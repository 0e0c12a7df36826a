"""Bounds and proofs for any problem."""
