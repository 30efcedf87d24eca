"""What an agent costs, beside Serf: idle traffic, time to notice a crash, and memory under churn.

Both fleets run at once, an agent to a network namespace. Prints a Markdown table.
"""

import argparse
import base64
import json
import math
import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean, median
from typing import Any, Callable

from namespaces import Lan, isolate

SOURCE = Path(__file__).resolve().parents[2]
FOLDER = Path("/run")  # in memory, and ours alone
PORT = 7400
PATIENCE_S = 120
SENSING_RANGE_M = 2000  # generous: an agent ignores the users that it cannot reach
ALONE_S = 5
CHURN_STEP_S = 2
CHURN_ABSENT = 3  # so each is away for long enough to be found out
CHURN_SAMPLES = 4


class Layout:
    def __init__(self, build: Path, scenario: Path) -> None:
        self.build = build
        self.scenario = self.ask("check", scenario)
        self.ids: list[str] = [node["id"] for node in self.scenario["nodes"]]
        self.rivals: list[list[int]] = [[] for _ in self.ids]
        for link in self.scenario["links"]:
            a, b = self.ids.index(link["a"]), self.ids.index(link["b"])
            self.rivals[a].append(b)
            self.rivals[b].append(a)

    def ask(self, command: str, path: Path) -> Any:
        words = [str(self.build / "cellweave"), command, str(path), "--json"]
        return json.loads(subprocess.check_output(words))


@dataclass
class Product:
    name: str
    commands: list[list[str]]
    alive: str  # patterns for its log, whose group is a node's id
    down: str


def cellweave(layout: Layout, lan: Lan) -> Product:
    scenario, commands = layout.scenario, []
    keys = [layout.ask("keygen", FOLDER / f"{i}.key")["public_key"] for i in range(len(layout.ids))]
    for i, node in enumerate(scenario["nodes"]):
        config = {
            **{k: scenario[k] for k in ("spectrum", "agent", "primary_stations", "primary_users")},
            "node": node,
            "listen": f"{lan.addresses[i]}:{PORT}",
            "key_file": f"{i}.key",
            "state_file": f"{i}.state",
            "peers": [
                {
                    "id": layout.ids[j],
                    "address": f"{lan.addresses[j]}:{PORT}",
                    "public_keys": keys[j],
                }
                for j in layout.rivals[i]
            ],
            "users": [
                user
                for user in scenario["users"]
                if math.hypot(user["x_m"] - node["x_m"], user["y_m"] - node["y_m"])
                < SENSING_RANGE_M
            ],
        }
        (FOLDER / f"{i}.json").write_text(json.dumps(config))
        commands.append([str(layout.build / "cellweaved"), str(FOLDER / f"{i}.json")])
    return Product("cellweaved", commands, r": (\S+) answers", r": (\S+) is down")


def serf(layout: Layout, lan: Lan) -> Product:
    common = ["serf", "agent", f"-encrypt={base64.b64encode(os.urandom(32)).decode()}"]
    commands = [
        [*common, f"-node={name}", f"-bind={lan.addresses[i]}:{PORT}", "-retry-interval=1s"]
        + [f"-retry-join={lan.addresses[0 if i else 1]}:{PORT}"]
        for i, name in enumerate(layout.ids)
    ]
    return Product("Serf", commands, r"EventMemberJoin: (\S+)", r"EventMemberFailed: (\S+)")


class Fleet:
    """Running agents, and what their logs say of each other."""

    def __init__(self, product: Product, layout: Layout, lan: Lan) -> None:
        self.product, self.layout, self.lan = product, layout, lan
        self.news = threading.Condition()
        self.heard_at: dict[tuple[int, int, bool], float] = {}  # by witness, subject and "is alive"
        self.crashed: set[int] = set()
        self.false_verdicts = 0
        self.last_lines: list[deque[str]] = [deque(maxlen=30) for _ in layout.ids]
        self.processes: dict[int, subprocess.Popen[str]] = {}

    def start(self, node: int) -> None:
        self.lan.plug(node, True)
        command = self.lan.within(node, self.product.commands[node])
        self.processes[node] = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        threading.Thread(target=self.follow, args=(node, self.processes[node]), daemon=True).start()

    def follow(self, node: int, process: subprocess.Popen[str]) -> None:
        for line in process.stdout or []:
            self.last_lines[node].append(line)
            for pattern, is_alive in (self.product.alive, True), (self.product.down, False):
                if match := re.search(pattern, line):
                    subject = self.layout.ids.index(match[1])
                    with self.news:
                        self.heard_at[node, subject, is_alive] = time.monotonic()
                        self.false_verdicts += not is_alive and subject not in self.crashed
                        self.news.notify_all()

    def end(self, node: int, is_crash: bool) -> float:
        """A crash is a power cut: not even a TCP reset gets out. Returns when it happened."""
        assert self.processes[node].poll() is None, f"{self.product.name} {node} had died"
        self.crashed.add(node)
        ended_at = time.monotonic()
        self.lan.plug(node, not is_crash)
        self.processes[node].send_signal(signal.SIGKILL if is_crash else signal.SIGINT)
        self.processes[node].wait(PATIENCE_S)
        return ended_at

    def await_rivals(self, node: int, is_alive: bool, since: float) -> float:
        """How long it took all its rivals to say so."""

        def times() -> list[float]:
            return [self.heard_at.get((i, node, is_alive), 0) for i in self.layout.rivals[node]]

        with self.news:
            if not self.news.wait_for(lambda: min(times()) > since, PATIENCE_S):
                silent = [i for i, at in zip(self.layout.rivals[node], times()) if at <= since]
                print(f"{self.product.name}: no word on {self.layout.ids[node]}", file=sys.stderr)
                for i in silent:
                    status = self.processes[i].poll()
                    print(f"from {self.layout.ids[i]}, status {status}:", file=sys.stderr)
                    print(*self.last_lines[i], sep="", file=sys.stderr, flush=True)
                os._exit(1)  # the kernel ends all the others
            return max(times()) - since

    def read(self, node: int, file: str) -> str:
        return Path(f"/proc/{self.processes[node].pid}/{file}").read_text()

    def memory_mb(self, node: int, kind: str = "Pss") -> float:
        return int(self.read(node, "smaps_rollup").split(f"{kind}:")[1].split()[0]) * 1024 / 1e6

    def cpu_ms(self, node: int) -> float:
        threads = os.listdir(f"/proc/{self.processes[node].pid}/task")
        return sum(int(self.read(node, f"task/{i}/schedstat").split()[0]) for i in threads) / 1e6


@dataclass
class Figures:
    bytes_per_s: list[float] = field(default_factory=list)  # by agent
    packets_per_s: list[float] = field(default_factory=list)
    cpu_ms_per_s: list[float] = field(default_factory=list)
    pss_mb: list[float] = field(default_factory=list)
    rss_mb: list[float] = field(default_factory=list)
    alone_pss_mb: float = 0
    detection_s: list[float] = field(default_factory=list)  # by crash
    false_verdicts: int = 0
    churn_pss_mb: list[float] = field(default_factory=list)  # by time


def measure_idle(fleet: Fleet, duration_s: float, figures: Figures) -> None:
    before, cpu_before = fleet.lan.sent(), {node: fleet.cpu_ms(node) for node in fleet.processes}
    time.sleep(duration_s)
    for node, after in enumerate(fleet.lan.sent()):
        figures.bytes_per_s.append((after[0] - before[node][0]) / duration_s)
        figures.packets_per_s.append((after[1] - before[node][1]) / duration_s)
        figures.cpu_ms_per_s.append((fleet.cpu_ms(node) - cpu_before[node]) / duration_s)
        figures.pss_mb.append(fleet.memory_mb(node))
        figures.rss_mb.append(fleet.memory_mb(node, "Rss"))


def measure_crashes(fleet: Fleet, count: int, figures: Figures) -> None:
    draw = random.Random(1)
    for node in draw.sample(range(len(fleet.processes)), count):
        figures.detection_s.append(fleet.await_rivals(node, False, fleet.end(node, True)))
        restarted_at = time.monotonic()
        fleet.start(node)
        fleet.await_rivals(node, True, restarted_at)
        time.sleep(draw.uniform(8, 12))
    figures.false_verdicts = fleet.false_verdicts


def measure_churn(fleet: Fleet, duration_s: float, figures: Figures) -> None:
    """Half the agents come and go. The memory is that of the others, which never start afresh."""
    draw = random.Random(2)
    nodes = list(fleet.processes)
    staying, present = nodes[::2], nodes[1::2]
    absent: list[int] = []
    for _ in range(CHURN_SAMPLES):
        sample_at = time.monotonic() + duration_s / CHURN_SAMPLES
        while time.monotonic() < sample_at or len(absent) < CHURN_ABSENT:
            absent.append(present.pop(draw.randrange(len(present) - CHURN_ABSENT)))
            fleet.end(absent[-1], is_crash=draw.random() < 0.5)
            if len(absent) > CHURN_ABSENT:
                present.append(absent.pop(0))
                fleet.start(present[-1])
            time.sleep(CHURN_STEP_S)
        figures.churn_pss_mb.append(mean(map(fleet.memory_mb, staying)))


def measure(fleet: Fleet, options: argparse.Namespace) -> Figures:
    figures, nodes = Figures(), range(len(fleet.layout.ids))
    fleet.start(nodes[0])
    time.sleep(ALONE_S)
    figures.alone_pss_mb = fleet.memory_mb(nodes[0])
    for node in nodes[1:]:
        fleet.start(node)
    for node in nodes:
        fleet.await_rivals(node, True, 0)
    time.sleep(options.warm_up_s)
    measure_idle(fleet, options.idle_s, figures)
    measure_crashes(fleet, options.crashes, figures)
    measure_churn(fleet, options.churn_s, figures)
    return figures


ROWS: dict[str, Callable[[Figures], str]] = {
    "Idle IP bytes/s sent: mean, most": lambda f: (
        f"{mean(f.bytes_per_s):.0f}, {max(f.bytes_per_s):.0f}"
    ),
    "Idle packets/s sent": lambda f: f"{mean(f.packets_per_s):.2f}",
    "Idle CPU, ms/s": lambda f: f"{mean(f.cpu_ms_per_s):.2f}",
    "Crash known to every rival, s: median, most": lambda f: (
        f"{median(f.detection_s):.1f}, {max(f.detection_s):.1f}"
    ),
    "False verdicts": lambda f: str(f.false_verdicts),
    "PSS of the first agent while it is alone, MB": lambda f: f"{f.alone_pss_mb:.1f}",
    "RSS when idle, MB: mean": lambda f: f"{mean(f.rss_mb):.1f}",
    "PSS when idle, MB: mean, most": lambda f: f"{mean(f.pss_mb):.2f}, {max(f.pss_mb):.2f}",
    "Mean PSS after each quarter of the churn, MB": lambda f: (
        ", ".join(f"{size:.2f}" for size in f.churn_pss_mb)
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=SOURCE / "build")
    parser.add_argument("--warm-up-s", type=float, default=30)
    parser.add_argument("--idle-s", type=float, default=120)
    parser.add_argument("--crashes", type=int, default=8, choices=range(1, 37), metavar="N")
    parser.add_argument("--churn-s", type=float, default=600)
    options = parser.parse_args()
    isolate()
    layout = Layout(options.build.resolve(), SOURCE / "examples/dense.yaml")
    fleets = []
    for make in cellweave, serf:
        lan = Lan(make.__name__, len(layout.ids))
        fleets.append(Fleet(make(layout, lan), layout, lan))
    results = list(ThreadPoolExecutor().map(lambda fleet: measure(fleet, options), fleets))
    print("| Per agent |", " | ".join(fleet.product.name for fleet in fleets), "|\n|---|---|---|")
    for label, describe in ROWS.items():
        print(f"| {label} |", " | ".join(map(describe, results)), "|")


if __name__ == "__main__":
    main()
