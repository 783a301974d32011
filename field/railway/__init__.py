"""The railway as it really is: trains, switch points and track circuits, and a monitor over them.

    railway.py  the node    ground.py    what can be seen     switches.py, circuits.py
    fleet.py    its trains  entering.py  putting them on      train.py, engineman.py
    monitor.py  the rules   promises.py  those about aspects
    telephone.py  crews who say where they are
    turnout.py  a switch that is on a model railway

Nothing here imports the plants' logic or the routes that are derived for it. Distances are feet,
and speeds feet a second.
"""
