"""A UFO model, read into a table of vertices. Its files are parsed, and never run."""
