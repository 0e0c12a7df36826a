"""Tables of changeovers: their layouts, their units, and what their labels refer to."""
