"""Two calculations compared: their agreement, their symmetries, and the cause of a miss."""
