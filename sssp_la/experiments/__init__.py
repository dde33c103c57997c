"""Running several methods on several graphs, and the table of what they did."""
