#!/usr/bin/env python3
"""Runs a command on two ranks, each in a network namespace of its own, with TCP between them over a delayed link.

It needs no root, and nothing leaves the two namespaces. At the end it prints the link's traffic as a line of JSON."""

import argparse
import fcntl
import json
import os
import select
import shlex
import struct
import subprocess
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

ADDRESSES = ("192.0.2.1", "192.0.2.2")
MTU = 9000
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x1, 0x1000


def open_end(name: str) -> int:
    end = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    fcntl.ioctl(end, TUNSETIFF, struct.pack("16sH", name.encode(), IFF_TUN | IFF_NO_PI))
    return end


def bring_up(enter: list[str], side: int) -> None:
    commands = (
        "link set lo up",
        f"address add {ADDRESSES[side]}/24 dev link{side}",
        f"link set link{side} mtu {MTU} txqueuelen 10000 up",
    )
    subprocess.run([*enter, "ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def carry(ends: list[int], delay: float, job: subprocess.Popen[bytes]) -> dict[str, int]:
    """Many kernels lack netem, so the packets pass through this process."""
    under_way: deque[tuple[float, int, bytes]] = deque()
    counts = {"packets": 0, "bytes": 0}
    while job.poll() is None:
        wait = max(0.0, under_way[0][0] - time.monotonic()) if under_way else 0.05
        for end in select.select(ends, [], [], wait)[0]:
            packet = os.read(end, MTU)
            under_way.append((time.monotonic() + delay, ends[1 - ends.index(end)], packet))
            counts["packets"] += 1
            counts["bytes"] += len(packet)
        while under_way and under_way[0][0] <= time.monotonic():
            os.write(*under_way.popleft()[1:])
    return counts


def start_job(command: list[str], enter: list[str], scratch: Path) -> subprocess.Popen[bytes]:
    """The agent stands in for ssh. Open MPI 4 and 5 have different names for it."""
    agent = scratch / "agent"
    agent.write_text(f'#!/bin/sh\nshift\nexec {shlex.join(enter)} sh -c "$*"\n')
    agent.chmod(0o755)
    settings = {
        "OMPI_MCA_plm_rsh_agent": str(agent),
        "PRTE_MCA_plm_ssh_agent": str(agent),
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,tcp",
        "OMPI_MCA_mpi_yield_when_idle": "1",
        "TMPDIR": str(scratch),
    }
    hosts = ["--host", ",".join(ADDRESSES), "--bind-to", "none", "--allow-run-as-root", "-n", "2"]
    return subprocess.Popen(["mpirun", *hosts, *command], env=os.environ | settings)


def run_inside(options: argparse.Namespace) -> int:
    subprocess.run(["hostname", "first"], check=True)
    ends = [open_end(f"link{side}") for side in range(2)]
    second = ["unshare", "--net", "--uts", "--mount", "sh", "-c", "hostname second; echo; exec cat"]
    with (
        subprocess.Popen(second, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder,
        tempfile.TemporaryDirectory() as scratch,
    ):
        assert holder.stdout
        holder.stdout.readline()
        enter = ["nsenter", f"--target={holder.pid}", "--net", "--uts", "--mount", f"--wd={os.getcwd()}"]
        subprocess.run(["ip", "link", "set", "link1", "netns", str(holder.pid)], check=True)
        bring_up([], 0)
        bring_up(enter, 1)
        if options.hide:
            subprocess.run([*enter, "mount", "-t", "tmpfs", "none", options.hide.resolve()], check=True)

        job = start_job(options.command, enter, Path(scratch))
        print(json.dumps(carry(ends, options.delay / 1000, job)))
        return job.returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--delay", type=float, default=0, help="of each packet, in milliseconds")
    parser.add_argument("--hide", type=Path, help="a folder that the second rank is not to see")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("command", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    if options.inside:
        return run_inside(options)

    os.environ["PATH"] += ":/usr/sbin"
    unshare = ["unshare", "--map-root-user", "--net", "--uts", "--mount"]
    return subprocess.run([*unshare, sys.executable, __file__, "--inside", *sys.argv[1:]]).returncode


if __name__ == "__main__":
    sys.exit(main())
