"""The general search: kernels for any problem, on one machine or several."""
