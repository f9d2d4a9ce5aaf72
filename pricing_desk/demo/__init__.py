"""A demonstration desk. All of its data is synthetic, and all of it is made through the real workflow."""
