"""From tables to a proposed Mapping, and to doubts about it. All guessing is here."""
