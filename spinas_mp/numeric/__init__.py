"""Precision, numbers and exact inputs, over interchangeable back ends."""
