"""MARC authority records, tables, and MADS/RDF or SKOS, as entities."""
