"""Keeps the firmware's under-voltage flags in a file, for `tapehall doctor`.

Debian's kernel has no driver for them, but it has VCHIQ, over which the firmware answers the
commands of vcgencmd. This is Python because Node has no ioctl.
"""

import ctypes
import fcntl
import os
import re
import signal
import struct
import sys
import time

LOOK_SECONDS = 2
PATIENCE_SECONDS = 30

# The requests of the kernel's vchiq_ioctl.h on a 64-bit machine, and their arguments.
CONNECT = 0x0000C400
CREATE_SERVICE, SERVICE = 0xC030C402, struct.Struct("=i4xQQhh4xiiI4x")
QUEUE_MESSAGE, MESSAGE = 0x4010C404, struct.Struct("=IIQ")
DEQUEUE_MESSAGE, INBOX = 0xC018C408, struct.Struct("=IiI4xQ")
ELEMENT = struct.Struct("=QI4x")


def open_commands(device):
    """Returns the handle of the firmware's command service."""
    fcntl.ioctl(device, CONNECT, 0)
    name, version, is_client, is_queued = int.from_bytes(b"GCMD", "big"), 1, 1, 1
    service = bytearray(SERVICE.pack(name, 0, 0, version, version, is_client, is_queued, 0))
    fcntl.ioctl(device, CREATE_SERVICE, service)
    return SERVICE.unpack(service)[-1]


def ask(device, handle, command):
    text = ctypes.create_string_buffer(command.encode())
    element = ctypes.create_string_buffer(ELEMENT.pack(ctypes.addressof(text), len(text)))
    fcntl.ioctl(device, QUEUE_MESSAGE, bytearray(MESSAGE.pack(handle, 1, ctypes.addressof(element))))
    answer, is_blocking = ctypes.create_string_buffer(4096), 1
    inbox = bytearray(INBOX.pack(handle, is_blocking, len(answer), ctypes.addressof(answer)))
    length = fcntl.ioctl(device, DEQUEUE_MESSAGE, inbox)
    # A status word comes before the text.
    return answer.raw[4:length].decode(errors="replace")


def watch(device_path, flags_path):
    signal.alarm(PATIENCE_SECONDS)
    device = os.open(device_path, os.O_RDWR)
    handle = open_commands(device)
    while True:
        # Silence ends this process, and systemd then removes the file: no stale "good".
        signal.alarm(PATIENCE_SECONDS)
        answer = ask(device, handle, "get_throttled")
        flags = re.match(r"throttled=(0x[0-9a-f]+)", answer)
        if not flags:
            sys.exit(f"The firmware answered {answer!r}, so the supply is not watched.")
        with open(f"{flags_path}.new", "w", encoding="ascii") as file:
            print(flags[1], file=file)
        os.replace(file.name, flags_path)
        time.sleep(LOOK_SECONDS)


if __name__ == "__main__":
    try:
        watch(*sys.argv[1:])
    except OSError as error:
        sys.exit(f"The firmware cannot be asked, so the supply is not watched: {error}")
