"""Which adapter the system sends by, read from its routing table. Nothing is sent."""

import ctypes
import re
import socket
import subprocess
import sys
from pathlib import Path


def default_adapter() -> int | None:
    """Its index; None on a network with no gateway, or if the system does not say."""
    try:
        if sys.platform == "win32":
            index = ctypes.c_ulong()
            failed = ctypes.windll.iphlpapi.GetBestInterface(0, ctypes.byref(index))
            return None if failed else index.value
        if sys.platform == "linux":
            # The kernel lists the cheapest route first.
            found = re.search(r"^(\S+)\t0{8}\t", Path("/proc/net/route").read_text(), re.MULTILINE)
        else:
            asked = ["/sbin/route", "-n", "get", "default"]
            answer = subprocess.run(asked, capture_output=True, text=True, timeout=2, check=False)
            found = re.search(r"interface: (\S+)", answer.stdout)
        return socket.if_nametoindex(found[1]) if found else None
    except (OSError, subprocess.TimeoutExpired):
        return None
