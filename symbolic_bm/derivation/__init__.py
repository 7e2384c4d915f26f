"""Overlaps → Gram–Schmidt → the action of Q_0 → matrix elements. No output format."""
