"""Add authority URIs to MARC records."""
