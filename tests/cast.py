"""The fixed facts of a test desk. They need no Django."""

from datetime import UTC, datetime

START = datetime(2025, 6, 11, 2, tzinfo=UTC)  # a Wednesday, 10:00 in Shanghai
PASSWORD = "a long synthetic password"
