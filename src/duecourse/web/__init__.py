"""The page for planners and its JSON API."""
