"""The fast path of `auto` and `exact`: one machine, and weighted tardiness alone."""
