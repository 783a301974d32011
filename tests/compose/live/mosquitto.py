"""A real broker on loopback, with its files in the current folder."""

import getpass
import os
import shutil
import subprocess
from pathlib import Path

from tests.codeline.bridges.board import free_port
from tests.helpers import wait_for

MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin") or "mosquitto"


class Mosquitto:
    def __init__(self):
        self.port, self._process = free_port(), None
        self._to = ["-h", "127.0.0.1", "-p", str(self.port)]

    def start(self, *settings):
        lines = [f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1"]
        Path("broker.conf").write_text("\n".join([*lines, *(settings or ["allow_anonymous true"])]))
        with Path("broker.log").open("w") as log:
            self._process = subprocess.Popen([MOSQUITTO, "-c", "broker.conf"], stderr=log)
        wait_for(lambda: " running" in Path("broker.log").read_text())

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def publish(self, topic, payload, *more):
        command = ["mosquitto_pub", *self._to, "-t", f"track/{topic}", "-m", payload, "-r", *more]
        subprocess.run([*command, "-q", "1"], check=True, timeout=60)

    def read(self, topic, under="track"):
        command = ["mosquitto_sub", *self._to, "-t", f"{under}/{topic}", "-C", "1", "-W", "60"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
