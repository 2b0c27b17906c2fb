"""Refuses every connection and name look-up but loopback, in the tests and in each Python process that they start."""

import ipaddress
import os
import sys
from pathlib import Path


def is_loopback(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "", "localhost")


def refuse_outside_hosts(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if not is_loopback(host):
        # The product survives a failed connection, so the attempt is also written down for the test to fail on.
        with Path(os.environ["MARC_ENRICH_TEST_REFUSALS"]).open("a", encoding="utf-8") as log:
            log.write(f"{host}\n")
        raise ConnectionRefusedError(f"tests may not reach {host}")


sys.addaudithook(refuse_outside_hosts)
