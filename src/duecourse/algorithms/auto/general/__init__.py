"""The general search of `auto` and `exact`, which takes any problem."""
