"""One ant colony loop, and the parts that it is made of."""
