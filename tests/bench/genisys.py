"""Time and memory of `codeline decode --profile genisys`: python tests/bench/genisys.py"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import dpkt

from protocols.genisys.frames import Frame, Header, build


def write(path, count):
    with path.open("wb") as file:
        writer, sequence = dpkt.pcap.Writer(file), 0
        for n in range(count):
            news = Frame(Header.INDICATION, 1, ((n % 32, n % 251), (40, n % 13)))
            data = build(news if n % 2 else Frame(Header.POLL, 1))
            tcp = dpkt.tcp.TCP(sport=1, dport=2, seq=sequence, flags=0, data=data)
            writer.writepkt(bytes(dpkt.ethernet.Ethernet(data=dpkt.ip.IP(p=6, data=tcp))), n / 20)
            sequence += len(data)


with tempfile.TemporaryDirectory() as folder:
    for count in 20_000, 200_000:
        write(path := Path(folder, "line.pcap"), count)
        command = [
            sys.executable,
            "-m",
            "compose",
            "decode",
            path,
            "--profile",
            "genisys",
            "--json",
        ]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(process.pid, 0)
        assert status == 0
        print(
            f"{count:,} frames, {path.stat().st_size / 1e6:.1f} MB: "
            f"{used.ru_utime + used.ru_stime:.1f} s of CPU, {used.ru_maxrss / 1024:.0f} MB at most"
        )
