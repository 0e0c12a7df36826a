"""The fast paths for one machine and weighted tardiness. They see the plant as an `Instance`."""
