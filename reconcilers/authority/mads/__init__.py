"""MADS/RDF and SKOS, as id.loc.gov and LDT@Library publish them."""
