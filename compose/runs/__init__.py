"""Runs of a network.

`run.Run` is one history waiting to happen, with no I/O. `drive` makes it happen flat out, and
`live` in real time; both start processes through `hosts`.
"""
