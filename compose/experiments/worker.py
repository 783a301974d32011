"""A process that runs trials: a line of JSON in for each, and a line of JSON out."""

import json
import os
import sys
import threading
from queue import SimpleQueue


def _listen(orders: SimpleQueue[bytes]) -> None:
    for line in sys.stdin.buffer:
        orders.put(line)
    # However the command ends, the system closes its end of the pipe. Stop even in mid-trial.
    os._exit(0)


def main() -> None:
    orders: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()

    from compose.experiments.trial import Trial, run_trial

    while True:
        outcome = run_trial(Trial(*json.loads(orders.get())))
        try:
            print(json.dumps(outcome), flush=True)
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
