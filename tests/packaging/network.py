"""Wait for a deployed network, and judge its plan by the radio rules."""

import json
import subprocess
import time

import history
from programs import BUILD, PATIENCE_S


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, **options)
    assert done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
    return done.stdout


def cellweave(*arguments):
    return json.loads(output(BUILD / "cellweave", *arguments, "--json"))


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return value


def converge(scenario_path, ask):
    """Return the world once all agents rest. `ask(node, command)` gives cellweavectl's JSON."""
    world = history.World(cellweave("check", scenario_path))

    def is_settled(node):
        status = ask(node, "status")
        return status["settled"] and status["peers_up"] == status["peers"]

    def is_at_rest():
        before = world.air
        if not all(map(is_settled, world.nodes)):
            return False
        world.air = {node: ask(node, "plan")["links"] for node in world.nodes}
        return world.air == before and world.links()

    wait_for(is_at_rest, "the agents to settle")
    assert not world.faults(), world.faults()
    return world
