"""The coupling coefficients with any tensor: one recursion, on numbers and on symbols.

Read `composition.py` first. It defines the letters M, W, f and n, which all these files use.

    composition.py   how a coupling is held, how two are composed, and their scalar product
    recursion.py     which compositions give the copies of a final irrep, and with which signs
    ingredients.py   what the recursion starts from: the vectors, the generators, the overlaps
    racah.py         the 6j symbols
    frames.py        the arithmetic that all of this runs in, on numbers or on symbols
    unit_states.py   the orthonormal states of a basis, along the u_α
    exact.py         the coefficients W as exact numbers
    closed.py        the coefficients W in closed form
    recoupling.py    the U coefficients of SU(3)
"""
