"""CMARC and CNMARC records, linked and exported through a MARC 21 view of them."""
