"""Bracket expressions as data: parse, print, compile."""
