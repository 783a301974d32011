"""The vital logic: a `Plant` at each interlocking, and a `Block` on each stretch between.

A control is only ever a request. Whatever arrives over the code line, and however wrong, these
circuits decide from the track relays and switch controllers whether it is safe.
"""
