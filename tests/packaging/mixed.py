"""Run networks of several builds of the agent, in every role, on loopback: mixed.py COMMAND...

Nodes take the builds in turn. Once a network does its job, each node in turn restarts as the next
build with the files that it has, and the network must do its job again. Every node is asked and
fed by the `cellweavectl` of another build.
"""

import json
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from network import cellweave, output, wait_for  # noqa: E402
from programs import PATIENCE_S  # noqa: E402
from roles import ROLES  # noqa: E402


class MixedNetwork:
    def __init__(self, role, commands, folder, stack):
        self.role, self.commands, self.folder, self.stack = role, commands, folder, stack
        self.path = folder / "network.json"
        self.path.write_text(json.dumps(role.scenario))
        scenario = cellweave("check", self.path)
        self.nodes = {node["id"]: node for node in scenario["nodes"]}
        hosts = [{"id": node, "address": self.reserve_address()} for node in self.nodes]
        scenario["hosts"] = {"state_file": "state", "control_socket": "socket", "nodes": hosts}
        self.path.write_text(json.dumps(scenario))
        cellweave("export", self.path, "--out", folder)
        self.turns = {node: i for i, node in enumerate(self.nodes)}
        self.agents = {}

    def reserve_address(self):
        """A socket that is bound but not listening keeps others off, and lets a daemon on."""
        holder = self.stack.enter_context(socket.socket())
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return f"127.0.0.1:{holder.getsockname()[1]}"

    def build_of(self, node, ahead=0):
        return self.commands[(self.turns[node] + ahead) % len(self.commands)]

    def log(self, node):
        return (self.folder / node / "log").read_text()

    def ask(self, node, *words, **options):
        control = (self.build_of(node, ahead=1).removesuffix("d") + "ctl").split()
        path = self.folder / node / "socket"
        return json.loads(output(*control, "--json", "--socket", path, *map(str, words), **options))

    def start(self, node):
        home = self.folder / node
        with open(home / "log", "a") as log:
            command = [*self.build_of(node).split(), home / "cellweaved.yaml"]
            agent = self.agents[node] = subprocess.Popen(command, stderr=log)
        self.stack.enter_context(agent)
        self.stack.callback(agent.kill)
        wait_for(lambda: (home / "socket").exists() or agent.poll(), f"{node} to start")
        assert agent.poll() is None, f"{node} has ended"
        self.role.feed(self, node)

    def change_build(self, node):
        self.agents[node].terminate()
        assert self.agents[node].wait(PATIENCE_S) == 0, f"{node} did not stop cleanly"
        self.turns[node] += 1
        self.start(node)

    def exercise(self):
        for act, when in (self.start, "at first"), (self.change_build, "with builds exchanged"):
            for node in self.nodes:
                act(node)
            print(f"== {self.role.name}, {when}: {self.role.judge(self)}", flush=True)
        for node in self.nodes:
            assert "warning:" not in self.log(node), f"{node} has warned"


def run(role, commands):
    with tempfile.TemporaryDirectory(prefix="cellweave-") as scratch, ExitStack() as stack:
        network = MixedNetwork(role, commands, Path(scratch), stack)
        try:
            network.exercise()
        except AssertionError:
            for node in network.agents:
                print(network.build_of(node), network.log(node)[-4000:], sep="\n")
            raise


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for role in ROLES:
        run(role, sys.argv[1:])
