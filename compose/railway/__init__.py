"""A compose file's railway: its keys, its checks, and the nodes and orders that come of it."""
