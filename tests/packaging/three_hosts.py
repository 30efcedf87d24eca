"""Follow docs/guide/deploy.md on three hosts, each a network and mount namespace, in this folder.

The guide's commands run as they are printed. `ssh` enters a host, and `systemctl` runs the commands
of the real unit. Everything vanishes with this process.
"""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "benchmarks")]
import namespaces  # noqa: E402
from network import converge, output, wait_for  # noqa: E402
from programs import BUILD, SOURCE  # noqa: E402

HERE = Path.cwd()
HOSTS = ["pi1", "pi2", "pi3"]

# Only root exists in a user namespace, so the package's group is another name for root's.
BOOT = """set -e
mkdir -p $0/etc $0/home $0/var
cp -L /etc/ld.so.cache /etc/passwd $0/etc
echo cellweave:x:0: >$0/etc/group
mount -n --bind $0/etc /etc
mount -n --bind $0/var /var/lib
mount -n -t tmpfs tmpfs /run
echo $$ >$0/pid && echo up && exec sleep infinity"""

# Like the real sudo, this can ask for a password only if ssh has a terminal, and ssh has one only
# if it is asked to and its own input is not a pipe.
SUDO = """[ -n "$SSH_TTY" ] || { echo "sudo: no terminal to ask for a password on" >&2; exit 1; }
exec "$@"
"""

SSH = """export SSH_TTY=
[ "$1" != -t ] || { shift; [ -p /dev/stdin ] || SSH_TTY=/dev/tty; }
host=$HERE/$1 && shift
exec nsenter -t "$(cat "$host/pid")" -n -m sh -c 'cd "$0" && eval "$1"' "$host/home" "$*"
"""

SYSTEMCTL = """export RUNTIME_DIRECTORY=/run/{RuntimeDirectory}
cd {WorkingDirectory}
[ "$1" != reload ] || exec {ExecReload}
mkdir -p $RUNTIME_DIRECTORY /var/lib/{StateDirectory}
{ExecStartPre}
({ExecStart} & echo $! >/run/main.pid; wait; {ExecStopPost}) </dev/null >/var/lib/log 2>&1 &
until [ -S $RUNTIME_DIRECTORY/control.sock ]; do
    kill -0 $! || {{ cat /var/lib/log; exit 1; }}
    sleep 0.05
done
"""


def install_tools():
    unit = (SOURCE / "packaging/cellweaved.service.in").read_text()
    unit = unit.replace("@bindir@/", "").replace("$$", "$")
    scripts = {
        "ssh": SSH,
        "sudo": SUDO,
        "systemctl": SYSTEMCTL.format(**dict(re.findall(r"^(\w+)=(.*)", unit, re.M))),
        "hook": "cat >>/var/lib/radio",
    }
    (HERE / "bin").mkdir()
    for name, text in scripts.items():
        (HERE / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (HERE / "bin" / name).chmod(0o755)
    os.environ.update(HERE=str(HERE), PATH=f"{HERE}/bin:{BUILD}:{os.environ['PATH']}")


def boot_hosts():
    lan = namespaces.Lan("lan", len(HOSTS))
    for i, host in enumerate(HOSTS):
        namespaces.ip([f"address add 192.0.2.{i + 1}/24 dev eth0"], "-netns", lan.hosts[i])
        command = lan.within(i, ["sh", "-c", BOOT, host])
        assert subprocess.Popen(command, stdout=subprocess.PIPE).stdout.readline() == b"up\n"


def step(number):
    guide = (SOURCE / "docs/guide/deploy.md").read_text()
    section = re.search(rf"^## {number}\. .*?^## ", guide, re.M | re.S).group()
    return re.search(r"```sh\n(.*?)```", section, re.S).group(1)


def follow(commands):
    output("sh", "-ec", f"exec </dev/null\n{commands}")


def ask(host, question):
    return json.loads(output("ssh", host, "cellweavectl --json", question))


def last_on_radio(host):
    return json.loads((HERE / host / "var/radio").read_text().splitlines()[-1])


def main():
    namespaces.isolate()
    install_tools()
    boot_hosts()
    scenario = (SOURCE / "examples/three-pis.yaml").read_text()
    scenario += f"  radio: {{hook: {json.dumps(str(HERE / 'bin/hook'))}, timeout_s: 60}}\n"
    (HERE / "network.yaml").write_text(scenario)
    for number in (2, 3, 4):
        follow(step(number))
    world = converge("network.yaml", ask)
    for host in HOSTS:
        assert last_on_radio(host)["links"] == world.air[host] != []
    print("converged")

    (HERE / "network.yaml").write_text(re.sub(".*id: farm.*\n", "", scenario))
    follow(step(2) + step(3).replace("restart", "reload"))
    converge("network.yaml", ask)
    print("reloaded")

    (HERE / "pi1/etc/cellweave/cellweaved.yaml").write_text("half: [an edit")
    os.kill(int(output("ssh", "pi1", "cat /run/main.pid")), signal.SIGKILL)
    wait_for(lambda: last_on_radio("pi1").get("reason") == "request", "the radio to go off air")
    print("off air")


if __name__ == "__main__":
    main()
