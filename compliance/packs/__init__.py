"""Audit packs: making one from the desk, and checking one without it."""
