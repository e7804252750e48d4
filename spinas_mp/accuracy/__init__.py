"""N right digits, estimated or proven."""
