"""Formulas → one evaluation plan → a thin printer per language."""
