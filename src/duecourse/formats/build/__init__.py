"""From a Mapping to a Problem. It follows the Mapping: it knows no words, and guesses nothing."""
