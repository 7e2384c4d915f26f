"""Formulas → lines of a given width."""
