"""`marc-enrich check`: find what is wrong with a file's links before an import, whoever made them."""
