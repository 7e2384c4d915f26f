"""The coupling coefficients with any tensor: one recursion, on numbers and on symbols."""
