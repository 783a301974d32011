"""What is said: code profiles, frames, the step coder, and the messages between nodes and hub.

Nothing here does I/O, reads a clock, or imports another of our packages.
"""
