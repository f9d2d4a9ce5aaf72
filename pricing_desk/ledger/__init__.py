"""Who did what, when and why: append-only, hash-chained, and sealed over every business record."""
