"""The golden format: write a table, open it and verify it."""
