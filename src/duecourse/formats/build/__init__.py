"""From a Mapping to a Problem. It knows no headings: every role and unit is the Mapping's."""
