"""Bridges: other equipment, bound to stations or to a railway. See docs/guides/bridges.md.

    entry         `Binding`, one function on one outside point; `BridgeEntry` and `StreamEntry`
    terminals     all that a bridge is given, and all that it can do
    stations      what its points mean to stations
    outdoors      and to a railway: detectors, turnouts and signals
    plants        and to the plants behind real field units
    restrictive   what each input and lever goes to when its link is dead
    stream        a byte stream that reopens itself: serial, or TCP in either direction
    kinds         the entries that a compose file may use
    opening       starts the I/O of each kind

A kind of bridge is an entry, listed in `kinds`, and a case in `opening`. One on a byte stream needs
only one function:

    async def converse(connection):                 # called afresh each time that the stream opens
        connection.send(pack(terminals.shown))      # controls and lamps, as they stand
        frame = parse(await connection.receive())   # or terminals.drop("why")
        terminals.up(unit)                    # and terminals.down("why", unit)
        terminals.take({binding: value})      # inputs, levers and buttons

The task runs in the hub's process, so it must never block. What it does enters the run as ordinary
orders and news, which are journaled, so a replay needs no bridge.
"""
