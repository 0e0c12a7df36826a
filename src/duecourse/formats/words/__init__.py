"""The one vocabulary of the reader, as data."""
