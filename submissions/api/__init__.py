"""The REST API for submitters, evidence and contributions."""
