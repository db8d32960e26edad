"""Programs for the design and calibration cases. Each one's figure is 1 if its result stands up on the bench, and else 0."""
import json
import random
import subprocess
from dataclasses import dataclass

from programs import REPOSITORY, Sample, timed

TARGET = REPOSITORY / "examples/specifications/biopotential.toml"

# Each parameter is drawn evenly in its logarithm.
WITNESS_RANGES = {
    "voltage-servo-ccia": {"fchop": (4e3, 2e4), "cin": (4e-12, 2e-11), "cfb": (4e-14, 2e-13), "chp": (1e-13, 6e-13),
                           "id1": (1e-7, 2e-6), "cmiller": (8e-12, 4e-11), "fhp": (0.05, 0.5), "id2": (5e-8, 4e-7)},
    "current-servo-cbia": {"fchop": (4e3, 2e4), "r1": (2e4, 1e5), "r2": (4e6, 2e7), "c1": (2e-11, 6e-11),
                           "id1": (6e-7, 3e-6), "idsl": (5e-7, 2e-6), "fhp": (0.05, 0.2), "iservo": (1e-7, 1e-6)},
}


def datasheet(chopsim, folder, *arguments):
    done = subprocess.run([chopsim, "datasheet", *arguments, "--json"], cwd=folder, capture_output=True, text=True)
    return done.returncode, json.loads(done.stdout)["figures"]


def design(chopsim, folder, amplifier, specification):
    (folder / "spec.toml").write_text(specification)
    usage = timed([chopsim, "design", "spec.toml", "--amplifier", amplifier, "--out", "sized.cir", "--json"], folder)
    status, _ = datasheet(chopsim, folder, "sized.cir", "--spec", "spec.toml", "--figures", "gain")
    return Sample(*usage, status == 0)


@dataclass
class PublishedTarget:
    """Table I, within the current of the paper's own design."""
    amplifier: str
    current: float

    def run(self, chopsim, folder):
        return design(chopsim, folder, self.amplifier, f"{TARGET.read_text()}\nsupply_current_a = {self.current}\n")


@dataclass
class RandomTarget:
    """A specification that is feasible because a randomly sized amplifier meets it, with 3 % to spare."""
    amplifier: str
    seed: int

    def specification(self, chopsim, folder):
        draw = random.Random(self.seed)
        values = {name: low * (high / low) ** draw.random() for name, (low, high) in WITNESS_RANGES[self.amplifier].items()}
        if "idsl" in values:
            values["gm2"] = 5 * values["idsl"]
        settings = [word for name, value in values.items() for word in ("--set", f"{name}={value:.4g}")]
        _, witness = datasheet(chopsim, folder, self.amplifier, *settings, "--figures", "corners,noise,impedance,offset-tolerance")
        limits = {"gain_db": witness["gain_db"], "lowpass_hz": min(witness["lowpass_hz"] / 1.03, values["fchop"] / 3)}
        limits |= {name: witness[name] * 1.03 for name in ("noise_vrms", "power_w", "highpass_hz", "ripple_v")}
        limits |= {name: witness[name] / 1.03 for name in ("input_impedance_ohm", "electrode_offset_v")}
        return "".join(f"{name} = {value:.4e}\n" for name, value in limits.items())

    def run(self, chopsim, folder):
        return design(chopsim, folder, self.amplifier, self.specification(chopsim, folder))


@dataclass
class Calibrate:
    """The codes must give a stable amplifier of at least this impedance."""
    cable: str
    impedance: float

    def run(self, chopsim, folder):
        amplifier = ("negative-capacitance-ccia", "--set", f"cable={self.cable}")
        usage = timed([chopsim, "calibrate", *amplifier, "--json"], folder)
        codes = json.loads((folder / "output").read_text())["codes"]
        settings = [word for name, code in codes.items() for word in ("--set", f"{name}={code}")]
        status, figures = datasheet(chopsim, folder, *amplifier, *settings, "--figures", "impedance")
        return Sample(*usage, status == 0 and figures["input_impedance_ohm"] >= self.impedance)


PROGRAMS = {
    "design-voltage-servo": PublishedTarget("voltage-servo-ccia", 2.1e-6),
    "design-current-servo": PublishedTarget("current-servo-cbia", 7.7e-6),
    **{f"design-random-{seed}": RandomTarget(list(WITNESS_RANGES)[seed % 2], seed) for seed in range(1, 5)},
    "calibrate-100p": Calibrate("100p", 1e9),
}
