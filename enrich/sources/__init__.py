"""Which sources serve a heading; loading authority files and storing their indexes."""
