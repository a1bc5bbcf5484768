"""Tables that add to the components, and how their rows are matched."""
