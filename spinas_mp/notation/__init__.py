"""Bracket expressions as text: parse, print, rewrite."""
