"""From a table of past demand to the distribution of the demand that is coming."""
