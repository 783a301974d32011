"""The telephone that shares the code pair, as a signal path.

`pair` solves the wires at voice frequencies, `ear` turns that into the samples heard at one set,
with the `thumps` of the code, and `relay` looks for the calling tone in them. `exchange`
keeps the sets and bells of a run.

Only `ear`, `relay` and `wav` need numpy, and nothing imports them until there is a sound to make.
"""
