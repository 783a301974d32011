"""The process of an office or a station: `python -m compose.runs.host URL NAME`."""

import os
import sys
import threading


def end_with_the_launcher() -> None:
    # The launcher holds the other end of standard input. However it ends, the system closes that.
    os.read(0, 1)
    os._exit(0)


def main(url: str, name: str) -> None:
    # Before the imports: dozens of processes at once can take seconds over them.
    threading.Thread(target=end_with_the_launcher, daemon=True).start()

    import trio

    from codeline.host import serve
    from compose.runs.nodes import build_node

    trio.run(serve, url, name, build_node)


if __name__ == "__main__":
    main(*sys.argv[1:])
