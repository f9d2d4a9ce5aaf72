"""Deal sheets: what their columns and words mean, and their rows as deals. Nothing here stores anything."""
