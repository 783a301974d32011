"""The vital logic: a `Plant` at each interlocking, and a `Block` on each stretch between.

A control is only ever a request. Whatever arrives over the code line, and however wrong, these
circuits decide from the track relays and switch controllers whether it is safe.

    plant.py    controls.py     what the office has asked for
                switches.py     switch control and correspondence
                locking.py      a route's hold on its sections
                indications.py  what the office is told
                distants.py     distant signals on levers
    block.py    traffic.py      the direction of traffic
                electric.py     locks on hand switches
    relays.py                   circuits that a file writes out
"""
