"""Formulas as a person writes them, in no particular format; and as text and JSON."""
