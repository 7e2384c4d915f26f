"""What the rest of the package asks for: exact numbers, and the closed forms of one μ."""
