"""A back end, graded against a table."""
