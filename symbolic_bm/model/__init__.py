"""Operator matrices and the Hamiltonian, on top of the reduced matrix elements."""
