"""The Python interface: check the labels, derive, and hand over SymPy objects."""
