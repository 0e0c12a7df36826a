"""From the entries of changeover tables to the setup times and costs between families."""
