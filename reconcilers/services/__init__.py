"""Live services."""
