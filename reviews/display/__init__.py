"""Arranging a calculation for people to read. The figures are the engine's own, never a second calculation."""
