"""Running a desk: setting it up, checking it, watching it and backing it up."""
