"""The paper's steps: the states, their overlaps, Gram–Schmidt, the calculus, and the elements."""
