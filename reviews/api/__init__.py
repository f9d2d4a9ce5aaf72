"""The desk's actions for programs, under the same rules as its pages."""
