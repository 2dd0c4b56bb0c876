"""A gamepad made with uinput. Each line of stdin is a position for its left stick; EOF unplugs it."""
import fcntl
import os
import struct
import sys

SET_EVBIT, SET_KEYBIT, SET_ABSBIT = 0x40045564, 0x40045565, 0x40045567
SETUP, ABS_SETUP, CREATE = 0x405C5503, 0x401C5504, 0x5501

pad = os.open("/dev/uinput", os.O_WRONLY)
for request, code in [(SET_EVBIT, 1), (SET_KEYBIT, 0x130), (SET_EVBIT, 3), (SET_ABSBIT, 0)]:
    fcntl.ioctl(pad, request, code)
fcntl.ioctl(pad, ABS_SETUP, struct.pack("H6i", 0, 0, -500, 500, 0, 0, 0))
fcntl.ioctl(pad, SETUP, struct.pack("4H80sI", 3, 1, 1, 1, b"Test Gamepad", 0))
fcntl.ioctl(pad, CREATE)
for line in sys.stdin:
    os.write(pad, struct.pack("2qHHi", 0, 0, 3, 0, int(line)) + bytes(24))
