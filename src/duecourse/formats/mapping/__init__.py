"""The Mapping, which says how an order book is read, and the options and settings that state it."""
