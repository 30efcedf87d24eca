"""The container backend, for real. All traffic stays in the namespaces that each run makes."""

import json
import os
import select
import shutil
import signal
import socket
import struct
import subprocess
import unittest
from pathlib import Path

from emulation import Outcome, children_of, scenario
from programs import BUILD, PATIENCE_S, ProgramTest

RUN = ["run", "s.json", "--backend", "container", "--out", "out"]
LINE = [{"a": "a", "b": "b"}, {"a": "b", "b": "c"}]
A, B, C = (f"10.0.0.{host}" for host in (1, 2, 3))
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}


def tool(name):
    return shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin:/sbin")


def may_unshare(*flags, **options):
    command = ["unshare", *flags, "--net", "--pid", "--fork", "--mount-proc", "true"]
    return subprocess.run(command, capture_output=True, cwd="/", **options).returncode == 0


IS_ROOT, HAS_USERS = may_unshare(), may_unshare("--map-root-user", **NOBODY)
needs_root = unittest.skipUnless(IS_ROOT, "it needs root")
needs_runc = unittest.skipUnless(IS_ROOT and tool("runc"), "it needs root and runc")


def packets_of(path):
    """The time, source, destination and size of each."""
    data, at, packets = path.read_bytes(), 24, []
    assert struct.unpack_from("IHH", data) == (0xA1B2C3D4, 2, 4)
    while at < len(data):
        seconds, microseconds, kept, size = struct.unpack_from("4I", data, at)
        ends = [socket.inet_ntoa(data[at + i : at + i + 4]) for i in (28, 32)]
        packets.append((seconds + microseconds / 1e6, *ends, size))
        at += 16 + kept
    return packets


def cgroups_of(pid):
    names = {line.rsplit("/")[-1] for line in Path(f"/proc/{pid}/cgroup").read_text().split()}
    names = {name for name in names if name.startswith("cellweave-")}
    return [Path(top) for top, _, _ in os.walk("/sys/fs/cgroup") if Path(top).name in names]


@unittest.skipUnless(all(map(tool, ["bwrap", "ip", "tc", "nft"])), "a tool is missing")
@unittest.skipUnless(IS_ROOT or HAS_USERS, "this machine allows no namespaces")
class ContainerTest(ProgramTest):
    def play(self, content, *more, program="cellweave", **options):
        self.write("s.json", content)
        self.program(program, *RUN, *more, **options)
        outcome = Outcome(self.cellweave_json("check", "s.json"), self.folder / "out")
        self.assertEqual((outcome.faults, outcome.result["backend"]), ([], "container"))
        return outcome

    def launch(self, **keys):
        """Returns a run that has passed time 0, and its agents' process ids by their ids."""
        self.write("s.json", scenario(links=LINE, duration_s=600, **keys))
        run = subprocess.Popen(
            [BUILD / "cellweave", *RUN, "--pcap"],
            cwd=self.folder,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.addCleanup(run.__exit__, None, None, None)
        self.addCleanup(run.kill)
        self.assertIn("agents settled", run.stderr.readline())
        agents = [pid for child in children_of(run.pid) for pid in children_of(child)]
        configs = [json.loads(Path(f"/proc/{pid}/fd/4").read_text()) for pid in agents]
        return run, {config["node"]["id"]: pid for config, pid in zip(configs, agents)}

    def copy_programs(self):
        self.folder.chmod(0o777)
        return [shutil.copy(BUILD / name, self.folder) for name in ("cellweave", "cellweaved")][0]


class Runs(ContainerTest):
    def test_events_of_nodes(self):
        actions = "pause resume restart pause leave kill restart".split()
        events = [{"at_s": 0.1, action: "a"} for action in actions] + [{"at_s": 0.5, "leave": "b"}]
        outcome = self.play(scenario(events=events))
        self.assertEqual(sorted(outcome.served), ["ua", "uc"])

    def test_a_partition_is_healed_and_a_link_turns_one_way(self):
        events = [
            {"at_s": 0, "partition": [["a"], ["b", "c"]]},
            {"at_s": 0.2, "heal": True},
            {"at_s": 0.3, "one_way": ["b", "c"]},
        ]
        outcome = self.play(scenario(agent={"scope_hops": 2}, events=events))
        self.assertEqual((outcome.broken_links(), len(outcome.served)), ({"bc", "cb"}, 3))

    def test_the_kernel_loses_packets_and_the_capture_agrees_with_the_counters(self):
        links = [{**LINE[0], "loss": 0.3}, LINE[1]]
        outcome = self.play(scenario(links=links, events=[{"at_s": 1, "heal": True}]), "--pcap")
        counted = outcome.result["traffic"]["interfaces"]
        packets = packets_of(self.folder / "out/traffic.pcap")
        self.assertEqual({packet[1:3] for packet in packets}, {(A, B), (B, A), (B, C), (C, B)})
        self.assertAlmostEqual(len(packets), counted["sent_packets"], delta=10)
        self.assertAlmostEqual(sum(p[3] for p in packets), counted["sent_bytes"], delta=1500)
        self.assertGreater(counted["sent_bytes"], outcome.result["traffic"]["bytes"])
        a, _, c = counted["by_agent"]
        self.assertEqual((a["address"], c["address"]), (A, C))
        self.assertLess(counted["received_packets"], counted["sent_packets"])
        self.assertAlmostEqual(c["received_packets"], sum(p[2] == C for p in packets), delta=4)

    def test_a_rate_holds_packets_back(self):
        agent = {"heartbeat_s": 0.01}
        self.write("s.json", scenario("ab", agent, network={"rate_bps": 8000}, duration_s=1))
        subprocess.run([BUILD / "cellweave", *RUN], cwd=self.folder, capture_output=True)
        result = json.loads((self.folder / "out/result.json").read_text())
        for agent in result["traffic"]["interfaces"]["by_agent"]:
            self.assertLess(agent["received_bytes"], 3000 + 1000 * (result["duration_s"] + 0.5))

    def test_delay_goes_to_netem_where_tc_accepts_it(self):
        log = self.folder / "tc.log"
        self.write("tc", f"#!/bin/sh\ncat >>'{log}'\n").chmod(0o755)
        path = {"env": {**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"}}
        content = scenario("ab", network={"delay_ms": 7, "jitter_ms": 2})
        self.assertEqual(self.play(content, **path).result["host"]["delay"], "netem")
        self.assertEqual(log.read_text().count("netem delay 7000us 2000us"), 2)
        content = scenario("ab", network={"delay_ms": 100}, container={"netem": False})
        result = self.play(content, **path).result
        self.assertEqual(result["host"]["delay"], "transport")
        self.assertGreater(result["convergence_s"], 0.2)

    @unittest.skipUnless(HAS_USERS, "this machine allows no user namespaces")
    def test_without_root(self):
        outcome = self.play(scenario(), "--pcap", program=self.copy_programs(), **NOBODY)
        self.assertEqual((outcome.result["host"]["rootless"], len(outcome.served)), (True, 3))


class Isolation(ContainerTest):
    def check_apart(self, agents):
        for kind in "net", "pid", "mnt", "ipc", "uts":
            spaces = {os.readlink(f"/proc/{pid}/ns/{kind}") for pid in ["self", *agents.values()]}
            self.assertEqual(len(spaces), 4, kind)
        inside = Path(f"/proc/{agents['a']}")
        self.assertRegex((inside / "status").read_text(), r"(?s)NSpid:[^\n]*\t1\n.*CapEff:\t0+\n")
        self.assertFalse((inside / "root/home").exists())
        for folder in "root", "root/usr", "root/dev":
            self.assertTrue(os.statvfs(inside / folder).f_flag & os.ST_RDONLY, folder)

    def check_killed(self, run, agents):
        """Even with an agent frozen, nothing outlives the run."""
        handles = [os.pidfd_open(pid) for pid in [*agents.values(), *children_of(run.pid)]]
        os.kill(agents["a"], signal.SIGSTOP)
        os.killpg(run.pid, signal.SIGKILL)
        run.communicate(timeout=PATIENCE_S)
        for handle in handles:
            self.addCleanup(os.close, handle)
            self.assertTrue(select.select([handle], [], [], PATIENCE_S)[0])
        self.assertEqual(os.listdir(self.folder), ["s.json"])

    def test_bubblewrap(self):
        interfaces = socket.if_nameindex()
        run, agents = self.launch()
        self.check_apart(agents)
        self.assertEqual(socket.if_nameindex(), interfaces)
        self.check_killed(run, agents)

    @needs_runc
    def test_runc(self):
        run, agents = self.launch(container={"runtime": "runc", "memory_mb": 256, "cpus": 0.5})
        self.check_apart(agents)
        cgroups = cgroups_of(agents["a"])
        limits = " ".join(
            (cgroup / name).read_text()
            for cgroup in cgroups
            for name in ("memory.limit_in_bytes", "memory.max", "cpu.cfs_quota_us", "cpu.max")
            if (cgroup / name).exists()
        )
        self.assertLessEqual({str(256 << 20), "10000"}, set(limits.split()))
        self.check_killed(run, agents)
        self.assertEqual([cgroup for cgroup in cgroups if cgroup.exists()], [])

    @needs_root
    def test_only_links_carry_packets(self):
        _, agents = self.launch()
        for address, patience_s, status in (B, PATIENCE_S, 0), (C, 0.3, 124):
            call = ["timeout", str(patience_s), "bash", "-c", f": </dev/tcp/{address}/7400"]
            done = subprocess.run(["nsenter", "--net", "--target", str(agents["a"]), *call])
            self.assertEqual(done.returncode, status, address)

    def test_an_agent_crashes(self):
        run, agents = self.launch()
        os.kill(agents["b"], signal.SIGKILL)
        self.assertIn("the agent b died: Killed", run.communicate(timeout=PATIENCE_S)[1])
        self.assertEqual(run.returncode, 3)


class Refusals(ContainerTest):
    def refuse(self, remedy, *command, status=3, **options):
        self.write("s.json", scenario())
        self.assertIn(remedy, self.program(*command, status=status, **options).stderr)
        self.assertFalse((self.folder / "out").exists())

    def test_a_missing_tool(self):
        self.refuse("apt-get install bubblewrap", "cellweave", *RUN, env={"PATH": "/nowhere"})

    def test_a_tool_that_fails_half_way(self):
        self.write("nft", "#!/bin/sh\necho not supported >&2; exit 1\n").chmod(0o755)
        path = {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        self.refuse("nft failed (not supported); it needs a kernel", "cellweave", *RUN, env=path)

    @unittest.skipUnless(HAS_USERS, "this machine allows no user namespaces")
    def test_too_few_namespaces(self):
        """The limit is that of a user namespace made for this test."""
        script = 'echo 2 >/proc/sys/user/max_net_namespaces && exec "$@"'
        inside = ["--map-root-user", "sh", "-c", script, "sh", BUILD / "cellweave", *RUN]
        self.refuse("raise the sysctls", tool("unshare"), *inside)

    @unittest.skipUnless(tool("runc"), "it needs runc")
    def test_runc_without_root(self):
        runc = ["--set", "container.runtime=runc"]
        self.refuse("runc needs root", self.copy_programs(), *RUN, *runc, **NOBODY)

    def test_bad_input(self):
        self.refuse("needs --backend container", "cellweave", "run", "s.json", "--pcap", status=2)
        self.refuse("bubblewrap", "cellweave", *RUN, "--set", "container.runtime=lxc", status=2)
        self.refuse("'unlimited'", "cellweave", *RUN, "--set", "network.rate_bps=0", status=2)
