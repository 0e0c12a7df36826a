"""Doubts about a book that could be built. Each module has a table of its checks."""
