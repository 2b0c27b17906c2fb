"""CMARC and CNMARC records mapped to MARC 21."""
