"""Hosts, which can be lost and come back.

`roster` makes that part of the history, and has no I/O. `launcher` works a run's hosts, whose
processes a `foreman` starts. `outside` is how hosts on other computers find it.
"""
