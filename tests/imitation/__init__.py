"""A loopback server that imitates id.loc.gov, Wikidata, VIAF, ISNI and a W3C reconciliation service.

Every reply is synthetic: laid out as the services' recorded or documented replies are, about the things in `world`.
"""
