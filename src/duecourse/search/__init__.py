"""Compiled kernels: sequence state, move costs, descent, random numbers."""
