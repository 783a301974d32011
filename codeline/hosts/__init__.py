"""The link between the hub and its hosts. protocols/envelope.py has what they say.

`switchboard` is the hub's end and `host` the other. `caller` is a host on another computer, which
needs an `address` and `keys`.
"""
