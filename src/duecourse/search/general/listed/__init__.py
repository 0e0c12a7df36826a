"""The general search's kernels for jobs that wait for each other, or for tools and crews.

They keep one list of all jobs and a machine for each, and time the list in one pass. Every job
stands behind its predecessors, so no plan can have a cycle.
"""
