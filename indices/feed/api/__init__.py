"""The feed under `/api/v1/`."""
