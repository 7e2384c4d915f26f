"""Polynomials, factored products and surds. No physics."""
