"""A stand-in for a peer or a stranger, on the same libzmq as the daemon. It knows just enough of
protocol/wire.proto to ask for an acknowledgement."""

import ctypes
import json
import struct

from programs import PATIENCE_S

zmq = ctypes.CDLL("libzmq.so.5")
zmq.zmq_ctx_new.restype = zmq.zmq_socket.restype = ctypes.c_void_p

PAIR, DEALER = 0, 5
DONTWAIT, SNDMORE = 1, 2
OPTIONS = {
    "routing_id": 5,
    "linger": 17,
    "reconnect_ms": 18,
    "receive_ms": 27,
    "username": 45,
    "password": 46,
    "public_key": 48,
    "secret_key": 49,
    "server_key": 50,
}
DISCONNECTED = 0x200
NUMBER, ACKS = 3, 6  # fields of a packet


def greeting(mechanism):
    """Of ZMTP 3.0 (RFC 23)."""
    return (b"\xff" + bytes(8) + b"\x7f\x03\x00" + mechanism).ljust(64, b"\0")


def ping(number):
    """Version 1, a nonce, a number below 128, and urgent."""
    return bytes([1 << 3, 1, 2 << 3 | 5, 1, 2, 3, 4, NUMBER << 3, number, 4 << 3, 1])


def fields(packet):
    stream, found = iter(packet), {}

    def varint(byte):
        return byte if byte < 128 else byte - 128 + 128 * varint(next(stream))

    for tag in stream:
        if tag & 7 == 0:
            found[tag >> 3] = varint(next(stream))
        else:
            size = 4 if tag & 7 == 5 else varint(next(stream))
            found[tag >> 3] = bytes(next(stream) for _ in range(size))
    return found


def keys_of(node, callee):
    """The options with which `node` would call."""
    pair = json.loads((node.test.folder / node.config["key_file"]).read_text())
    return {"server_key": callee.key, **{key: pair[key] for key in ("public_key", "secret_key")}}


class Caller:
    """One connection to the daemon of `callee`, which is never made again."""

    def __init__(self, callee, **options):
        self.context = ctypes.c_void_p(zmq.zmq_ctx_new())
        self.socket = self.open(DEALER, reconnect_ms=-1, **options)
        self.monitor = self.open(PAIR)
        callee.test.addCleanup(self.close)
        assert zmq.zmq_socket_monitor(self.socket, b"inproc://monitor", DISCONNECTED) == 0
        assert zmq.zmq_connect(self.monitor, b"inproc://monitor") == 0
        assert zmq.zmq_connect(self.socket, f"tcp://{callee.address}".encode()) == 0

    def open(self, kind, **options):
        socket = ctypes.c_void_p(zmq.zmq_socket(self.context, kind))
        for name, value in {"linger": 0, "receive_ms": PATIENCE_S * 1000, **options}.items():
            data = value.encode() if isinstance(value, str) else struct.pack("i", value)
            assert zmq.zmq_setsockopt(socket, OPTIONS[name], data, ctypes.c_size_t(len(data))) == 0
        return socket

    def close(self):
        zmq.zmq_socket_monitor(self.socket, None, 0)
        zmq.zmq_close(self.socket)
        zmq.zmq_close(self.monitor)
        zmq.zmq_ctx_term(self.context)

    def send(self, *frames):
        """Like a datagram, it is lost if the connection has gone."""
        for i, frame in enumerate(frames, 1):
            flags = DONTWAIT | (SNDMORE if i < len(frames) else 0)
            zmq.zmq_send(self.socket, frame, ctypes.c_size_t(len(frame)), flags)

    def receive(self, flags=0, socket=None):
        buffer = ctypes.create_string_buffer(1 << 16)
        size = zmq.zmq_recv(socket or self.socket, buffer, ctypes.c_size_t(len(buffer)), flags)
        assert size >= 0 or flags == DONTWAIT, "nothing came"
        return buffer.raw[:size] if size >= 0 else None

    def has_heard_anything(self):
        return self.receive(DONTWAIT) is not None

    def await_hang_up(self):
        self.receive(socket=self.monitor)

    def converse(self, number):
        """Pings, and returns all that has been acknowledged by the time that ping is."""
        self.send(ping(number))
        acknowledged = []
        while number not in acknowledged:
            acknowledged += fields(self.receive()).get(ACKS, b"")
        return acknowledged
