import subprocess
import sys

import pytest

# The audit event is raised by hand, so no connection is attempted even if the guard is broken.
LOOK_UP = "import sys; sys.audit('socket.getaddrinfo', 'service.invalid', 443, 0, 0, 0)"


def test_an_outside_host_is_refused_and_written_down(refusals):
    with pytest.raises(ConnectionRefusedError):
        sys.audit("socket.connect", None, ("service.invalid", 443))
    assert refusals.read_text(encoding="utf-8") == "service.invalid\n"
    refusals.unlink()


def test_processes_that_a_test_starts_are_guarded_too(refusals):
    done = subprocess.run([sys.executable, "-c", LOOK_UP], capture_output=True, text=True, check=False)
    assert "tests may not reach service.invalid" in done.stderr
    refusals.unlink()


def test_loopback_is_allowed(refusals):
    sys.audit("socket.connect", None, ("127.0.0.1", 80))
    assert not refusals.exists()
