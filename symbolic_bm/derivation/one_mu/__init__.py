"""The closed forms of one μ, in λ and L."""
