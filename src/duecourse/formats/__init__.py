"""Files to problems, and problems and results to files."""
