"""Runs watch_supply.py against a stand-in for the kernel, laid out as its C structures are."""

import fcntl
import runpy
import sys
import time
from ctypes import Structure, c_int, c_short, c_uint, c_void_p, memmove, sizeof, string_at

script, flags_path, *answers = sys.argv[1:]
HANDLE = 0x1003
asked = []


def structure(**fields):
    return type("Arguments", (Structure,), {"_fields_": list(fields.items())})


Parameters = structure(fourcc=c_int, callback=c_void_p, data=c_void_p, version=c_short, least=c_short)
Service = structure(parameters=Parameters, is_open=c_int, is_vchi=c_int, handle=c_uint)
Message = structure(handle=c_uint, count=c_uint, elements=c_void_p)
Element = structure(data=c_void_p, size=c_uint)
Inbox = structure(handle=c_uint, blocking=c_int, size=c_uint, buffer=c_void_p)


def request(direction, number, arguments):
    return direction << 30 | sizeof(arguments) << 16 | 0xC4 << 8 | number


def ioctl(_device, number, argument):
    if number == request(3, 2, Service):
        service = Service.from_buffer(argument)
        assert (service.parameters.fourcc, service.parameters.version) == (0x47434D44, 1)
        assert service.is_open and service.is_vchi
        service.handle = HANDLE
    elif number == request(1, 4, Message):
        message = Message.from_buffer(argument)
        element = Element.from_address(message.elements)
        asked.append((message.handle, string_at(element.data, element.size)))
    elif number == request(3, 8, Inbox):
        inbox = Inbox.from_buffer(argument)
        assert inbox.blocking and asked.pop() == (inbox.handle, b"get_throttled\0")
        assert inbox.handle == HANDLE
        answer = b"\0\0\0\0" + answers.pop(0).encode() + b"\0"
        memmove(inbox.buffer, answer, len(answer))
        return len(answer)
    else:
        assert number == 0xC400
    return 0


def show_flags(_seconds):
    with open(flags_path, encoding="ascii") as file:
        print(file.read(), end="")


fcntl.ioctl, time.sleep = ioctl, show_flags
sys.argv = [script, "/dev/null", flags_path]
runpy.run_path(script, run_name="__main__")
