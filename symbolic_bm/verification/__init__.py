"""The evidence: the six-boson expansion, identities, and the formulas as printed."""
