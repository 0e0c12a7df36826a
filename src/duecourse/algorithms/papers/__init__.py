"""The papers' colonies, each a choice of parts, with the paper's own symbols."""
