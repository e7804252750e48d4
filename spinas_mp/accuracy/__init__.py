"""N right digits, proven intervals, and where digits are lost."""
