"""Run one network of several builds of the agent, on loopback: mixed.py COMMAND..."""

import json
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from network import converge, output, wait_for  # noqa: E402
from programs import BUILD, SOURCE  # noqa: E402

NODES = 9
LEAST_SHARE = 0.9  # of the simulator's throughput


def reserve_address(stack):
    """A socket that is bound but not listening keeps others off the port, and lets a daemon on."""
    holder = stack.enter_context(socket.socket())
    holder.bind(("127.0.0.1", 0))
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    return f"127.0.0.1:{holder.getsockname()[1]}"


def cellweave(*arguments):
    return json.loads(output(BUILD / "cellweave", *arguments, "--json"))


def run(commands, folder, stack):
    scenario = cellweave("check", SOURCE / "examples/dense.yaml", f"--set=nodes.count={NODES}")
    ids = [node["id"] for node in scenario["nodes"]]
    hosts = [{"id": node, "address": reserve_address(stack)} for node in ids]
    scenario["hosts"] = {"state_file": "state", "control_socket": "socket", "nodes": hosts}
    path = folder / "network.json"
    path.write_text(json.dumps(scenario))
    cellweave("export", path, "--out", folder)
    builds = {node: commands[i % len(commands)] for i, node in enumerate(ids)}
    for node, command in builds.items():
        log = stack.enter_context(open(folder / node / "log", "w"))
        agent = subprocess.Popen([*command.split(), folder / node / "cellweaved.yaml"], stderr=log)
        stack.enter_context(agent)
        stack.callback(agent.kill)
        wait_for(lambda: (folder / node / "socket").exists() or agent.poll(), f"{node} to start")
        assert agent.poll() is None, Path(log.name).read_text()

    def ask(node, question):
        control = [*(builds[node].removesuffix("d") + "ctl").split(), "--json"]
        return json.loads(output(*control, "--socket", folder / node / "socket", question))

    try:
        world = converge(path, ask)
    except AssertionError:
        for node in ids:
            print(builds[node], ask(node, "status"), (folder / node / "log").read_text(), sep="\n")
        raise
    simulated = cellweave("run", path, "--backend=sim", "--out", folder / "sim")
    share = world.throughput_bps() / simulated["cells"]["throughput_bps"]
    for command in commands:
        links = sum(len(world.air[node]) for node in ids if builds[node] == command)
        print(f"{links} links on air from {command.split()[-1]}")
        assert links > 0
    print(f"== {NODES} agents converged with no clash, at {share:.1%} of the simulator's plan")
    assert share >= LEAST_SHARE


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="cellweave-") as scratch, ExitStack() as cleanup:
        run(sys.argv[1:], Path(scratch), cleanup)
