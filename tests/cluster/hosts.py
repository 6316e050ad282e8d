"""Test hosts on a bridge, inside a closed namespace. They have no route to anywhere else."""

import secrets
import subprocess
import sys
from pathlib import Path

from tests.orchestrator.commands import KERNELS, ROOT, Project

BOOT = """
name=$1
shift
hostname "$name"
ip link set lo up
mount -t tmpfs none /dev/shm
mkdir "/run/tmp-$name"
mount -t tmpfs none "/run/tmp-$name"
for shared; do
  mkdir -p "/run/tmp-$name/${shared#/tmp/}"
  mount --bind "$shared" "/run/tmp-$name/${shared#/tmp/}"
done
mount --rbind "/run/tmp-$name" /tmp
echo $$
exec sleep infinity
"""
"""Give a host its name and a /tmp of its own, in which it still sees the shared folders."""


class Network:
    def __init__(self, folder, inside):
        self.folder, self.inside, self.hosts = folder, inside, []
        self.admin = Project(folder, inside(folder))
        home = self.admin.write("home/ray_bootstrap_config.yaml", "{}").parent
        self.variables = {
            "HOME": str(home),
            "XDG_CACHE_HOME": str(KERNELS),
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        }
        self.admin.run("-t", "tmpfs", "none", "/run", program="mount")
        names = {"hosts": "", "nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n"}
        for name, text in names.items():
            file = self.admin.write(f"etc/{name}", text)
            self.admin.run("--bind", file, f"/etc/{name}", program="mount")
        self.ip("link add bridge0 up type bridge")

    def ip(self, words):
        self.admin.run(*words.split(), program="ip")

    def add_host(self, name):
        host = Host(self, name, f"10.0.0.{len(self.hosts) + 1}")
        self.hosts.append(host)
        self.admin.write("etc/hosts", self.names())
        return host

    def names(self):
        return "127.0.0.1 localhost\n" + "".join(f"{h.address} {h.name}\n" for h in self.hosts)

    def stop(self):
        for project in (*self.hosts, self.admin):
            project.stop()


class Host(Project):
    """It runs commands in the shared project folder."""

    def __init__(self, network, name, address):
        self._network, self.name, self.address = network, name, address
        folders = network.folder, ROOT, Path(sys.prefix), Path(sys.base_prefix), KERNELS
        shared = [folder for folder in folders if folder.is_relative_to("/tmp")]
        boot = network.admin.start(
            "--net", "--uts", "--mount", "sh", "-ec", BOOT, "-", name, *shared, program="unshare"
        )
        self._pid = boot.stdout.readline().strip()
        assert self._pid, boot.communicate()
        enter = ["nsenter", "--target", self._pid, "--net", "--uts", "--mount"]
        prefix = [*network.inside("/"), *enter, "env", f"--chdir={network.folder}"]
        super().__init__(network.folder, prefix)
        self.env = {k: v for k, v in self.env.items() if not _is_about_the_outside(k)}
        self.env |= network.variables

        network.ip(f"link add to-{name} type veth peer name eth0 netns {self._pid}")
        network.ip(f"link set to-{name} master bridge0 up")
        self.run("address", "add", f"{address}/24", "dev", "eth0", program="ip")
        self.run("link", "set", "eth0", "up", program="ip")

    def set_link(self, state):
        self._network.ip(f"link set to-{self.name} {state}")

    def name_itself_as_debian_does(self):
        names = self._network.names().replace(f"{self.address} ", "127.0.1.1 ")
        file = self.write(f"etc/hosts-{self.name}", names)
        self.run("--bind", file, "/etc/hosts", program="mount")

    def processes(self):
        """The name of each live process on this host, by its id."""
        listing = self._network.admin.run("-eo", "pid=,netns=,stat=,comm=", program="ps").stdout
        rows = [line.split(maxsplit=3) for line in listing.splitlines()]
        [own] = [network for pid, network, _, _ in rows if pid == self._pid]
        return {
            pid: name
            for pid, network, state, name in rows
            if network == own and pid != self._pid and not state.startswith("Z")
        }

    def freeze(self, pids):
        self.run("-c", f"kill -STOP {' '.join(pids)}", program="sh", status=None)

    def start_daemon(self, program, *arguments):
        """Run a command that leaves processes behind, which would keep a pipe open."""
        log = self.folder / f"{self.name}-{Path(program).name}.log"
        with log.open("w") as output:
            command = list(map(str, [*self.prefix, program, *arguments]))
            done = subprocess.run(command, env=self.env, stdout=output, stderr=output, check=False)
        assert done.returncode == 0, log.read_text()


def _is_about_the_outside(variable):
    return variable == "TMPDIR" or variable.startswith("SLURM") or "proxy" in variable.lower()
