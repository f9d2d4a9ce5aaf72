"""Looking for patterns in published sessions, and the cases that follow."""
