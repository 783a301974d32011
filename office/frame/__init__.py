"""A tower's lever machine. Like the dispatcher, it knows only what its lamps tell it.

frame.py    tappets.py    where the levers are, and their mechanical locking
            locks.py      their electric locks, and holds.py the routes that work those
            stations.py   the controls and lamps, at whichever station carries each
            leverman.py   pulls that wait for a lever to be free
"""
