"""Runs Chopsim and ngspice on a deck, and reads one figure from what each wrote."""
import json
import os
import subprocess
import sys
from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

REPOSITORY = Path(__file__).resolve().parent.parent
SHARED = (REPOSITORY / os.environ.get("CHOPSIM_SHARED", "../shared")).resolve()

# A child inherits its parent's peak memory, so a bare interpreter starts it, and not this one with its results.
STOPWATCH = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
with open("usage", "w") as file:
    print(time.perf_counter() - start, usage.ru_maxrss, file=file)
sys.exit(status != 0)
"""


class RunFailed(Exception):
    pass


@dataclass
class Sample:
    seconds: float
    megabytes: float
    figure: complex


def timed(command, folder):
    """Returns seconds and peak megabytes. Standard output goes to the file 'output'."""
    with open(folder / "output", "wb") as output:
        done = subprocess.run([sys.executable, "-I", "-S", "-c", STOPWATCH, *command], cwd=folder,
                              stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, text=True)
    if done.returncode:
        raise RunFailed(f"{command[0]} failed:\n{done.stderr[-2000:]}")
    seconds, kibibytes = map(float, (folder / "usage").read_text().split())
    return seconds, kibibytes * 1024 / 1e6


@dataclass
class Chopsim:
    """Runs a command with --json on circuit() plus the cards; figure reads the JSON."""
    circuit: Callable[[], str]
    cards: list
    figure: Callable[[dict], complex]
    arguments: tuple = ("run", "deck.cir")

    def run(self, chopsim, folder):
        (folder / "deck.cir").write_text("\n".join([self.circuit(), *self.cards, ".end\n"]))
        usage = timed([chopsim, *self.arguments, "--json"], folder)
        return Sample(*usage, self.figure(json.loads((folder / "output").read_text())))


@dataclass
class Ngspice:
    """Runs the control lines on circuit(); figure reads the last plot, in the shape of Chopsim's JSON."""
    circuit: Callable[[], str]
    commands: list
    figure: Callable[[dict], complex]

    def run(self, _, folder):
        (folder / ".spiceinit").write_text("set num_threads=1\nset ngbehavior=hsa\nset ng_nomodcheck\nset filetype=binary\n")
        control = [".control", *self.commands, "write plot.raw", "quit", ".endc"]
        (folder / "deck.cir").write_text("\n".join([self.circuit(), *control, ".end\n"]))
        usage = timed(["ngspice", "-b", "deck.cir"], folder)
        return Sample(*usage, self.figure({"analyses": [{"vectors": read_raw(folder / "plot.raw")}]}))


def read_raw(path):
    header, _, data = path.read_bytes().partition(b"Binary:\n")
    names = [line.split()[1] for line in header.decode().rpartition("Variables:\n")[2].splitlines()]
    numbers = array("d", data)
    if b"Flags: complex" in header:
        numbers = [[re, im] for re, im in zip(numbers[::2], numbers[1::2])]
    return {name: numbers[i::len(names)] for i, name in enumerate(names)}
