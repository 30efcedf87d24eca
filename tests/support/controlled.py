"""Daemons with a control socket, and perhaps a hook that a case can stall or break."""

import json
import socket
import time

from daemons import DaemonTest
from programs import PATIENCE_S

# It notes its input, waits while NAME.stall exists, and fails if NAME.fail matches the input.
HOOK = """#!/bin/sh
read -r input
printf '%s\\n' "$input" >>"$1.calls"
while [ -e "$1.stall" ]; do sleep 0.2; done
! { [ -e "$1.fail" ] && printf '%s' "$input" | grep -qf "$1.fail"; }
"""


class ControlledTest(DaemonTest):
    def node(self, name, corner, file=None):
        node = super().node(name, corner, file)
        node.config["control_socket"] = f"{node.file}.sock"
        return node

    def lone(self, **keys):
        node = self.node("a", 0)
        node.config.update(keys)
        node.start()
        return node

    def ctl(self, node, *words, **options):
        return self.program("cellweavectl", "--socket", f"{node.file}.sock", *words, **options)

    def connect(self, node, request=b""):
        client = socket.socket(socket.AF_UNIX)
        self.addCleanup(client.close)
        client.settimeout(PATIENCE_S)
        client.connect(str(self.folder / f"{node.file}.sock"))
        client.sendall(request)
        return client

    def ask(self, node, command, **keys):
        request = json.dumps({"format": 1, "command": command, **keys}).encode() + b"\n"
        with self.connect(node, request) as client, client.makefile() as stream:
            return json.loads(stream.readline())

    def record(self, node, owner):
        records = self.ask(node, "tli")["records"]
        return next((record for record in records if record["id"] == owner.name), {})

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not (outcome := condition()):
            self.assertLess(time.monotonic(), deadline, "".join(d.log() for d in self.daemons))
            time.sleep(0.1)
        return outcome

    def give_hook(self, node, **keys):
        self.write("hook", HOOK).chmod(0o755)
        hook = ["hook", str(self.folder / node.file)]
        node.config["radio"] = {"hook": hook, "timeout_s": 60, **keys}

    def calls(self, node):
        path = self.folder / f"{node.file}.calls"
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        return [json.loads(line) for line in lines]
