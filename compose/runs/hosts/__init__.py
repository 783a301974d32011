"""Hosts, which can be lost and come back.

`roster` makes that part of the history, and has no I/O. `launcher` runs the processes.
"""
