"""The way to a real code unit.

    hub - tap - link - port - serial - adapter - real unit

Only `port` does I/O. `standin` is an adapter in software, for the practice unit and for tests.
"""
