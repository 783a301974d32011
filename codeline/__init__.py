"""What carries the codes: the circuit and its faults, the clock, the hub, and the journal.

`circuit` is the pair of wires, and `line` hangs relays on it. `hub` joins lines to nodes under one
clock, without I/O. `hosts` is its ZeroMQ link to the processes that run them.
"""
