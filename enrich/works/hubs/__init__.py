"""The library's own hubs: clustering records into works, and minting their URIs.

Published URIs must not move, so nothing here imports the matcher's name code or reads its word lists. Where code looks
like the matcher's, it is a frozen copy, and must not be merged with it.
"""
