"""The table of benchmarks."""
import json
import math
import re
from dataclasses import dataclass
from typing import Callable, Optional

import playback
import sizing
import streaming
from figures import at_frequency, fourier
from programs import REPOSITORY, SHARED, Chopsim, Ngspice


@dataclass
class Case:
    name: str
    ours: Chopsim
    peer: object                            # None where the bar is most_seconds alone
    bar: float                              # the least acceptable ratio of the peer's time to ours
    tolerance: float                        # the largest acceptable relative error of our figure
    reference: Optional[Callable] = None    # gives the right figure; without it, the peer's figure is taken as right
    most_megabytes: float = math.inf
    most_seconds: float = math.inf
    work_ratio: float = 1                   # how many times the peer's work ours does, such as simulated seconds
    memory_ratio: float = math.inf          # the largest acceptable ratio of our memory to the peer's


def circuit_of(path):
    """A deck without its analyses, and with its model files found."""
    text = re.sub(r"(?ims)^\.control.*?^\.endc|^\.(pss|pac|pnoise|end)\b[^\n]*", "", path.read_text())
    return re.sub(r"\S+/(design|sm141064)\.ngspice", lambda match: f'"{SHARED}/pdk/gf180mcu/{match[1]}.ngspice"', text)


def both(circuit, commands, figure):
    """The same analyses in both programs."""
    return Chopsim(circuit, ["." + command for command in commands], figure), Ngspice(circuit, commands, figure)


GF180 = REPOSITORY / "tests/reference/gf180"
AMPLITUDE, FREQUENCY = 1e-3, 100


def ccia():
    return circuit_of(GF180 / "ccia.cir")


def driven_ccia():
    return ccia().replace("dc 0 ac 1", f"dc 0 sin(0 {AMPLITUDE} {FREQUENCY})") + "\n.options method=gear"


def ccia_gain():
    expected = json.loads((GF180 / "expected.json").read_text())["ccia.cir"]
    return complex(*expected["pac"]["v(op,om)"][expected["frequency"].index(FREQUENCY)])


def hall_sensor():
    return circuit_of(SHARED / "decks/hall-sensor/ccia_top_level.spice")


def sky130_stage(library):
    return lambda: f"""A common-source stage
.lib "{SHARED}/pdk/sky130/{library}/sky130.lib.spice" tt
Vdd vdd 0 1.8
Vin in 0 dc 0.7 ac 1
X1 out in vdd vdd sky130_fd_pr__pfet_01v8 w=10 l=1
R1 out 0 100k
C1 out 0 1p"""


CCIA_SWEEPS = Chopsim(ccia, [".pss fund=5k", ".pac dec 15 0.1 1k", ".pnoise v(op,om) vin dec 15 0.1 1k"],
                      lambda result: at_frequency(result, "v(op,om)", FREQUENCY, analysis=1))
CCIA_TRANSIENTS = both(driven_ccia, ["save v(op) v(om)", "tran 2u 40m 0 2u"],
                       lambda result: 2j * fourier(result, "v(op,om)", FREQUENCY, 1 / FREQUENCY) / AMPLITUDE)
HALL_TRANSIENTS = both(hall_sensor, ["save v(vout_p) v(vout_n)", "tran 1u 30m"],
                       lambda result: fourier(result, "v(vout_p,vout_n)", 0, 1e-3))
SMALL_RUN = ["op", "dc vin 0 1.8 0.01", "noise v(out) vin dec 10 1 1meg", "ac dec 10 1 1meg"]


def stage_gain(result):
    return at_frequency(result, "v(out)", 1e6)


def datasheet_case(name, arguments, gain, tolerance, most_seconds):
    ours = Chopsim(lambda: "", [], lambda result: 10 ** (result["figures"]["gain_db"] / 20), ("datasheet", *arguments))
    return Case(name, ours, None, bar=0, tolerance=tolerance, reference=lambda: gain, most_seconds=most_seconds)


HALL_DATASHEET = [f"{SHARED}/decks/hall-sensor/ccia_top_level.spice", "--pdk", f"{SHARED}/pdk",
                  "--input", "vin_p,vin_n", "--output", "vout_p,vout_n", "--supply", "v4"]

# Each figure is over its reference: the offset's rms from 300 Monte Carlo samples, and the settled gain.
HALL_SPREAD = Chopsim(lambda: "", [], lambda result: result["spread"]["offset_v"]["rms"] / 3.81e-6, ("datasheet", *HALL_DATASHEET))
GAIN_POINT = Ngspice(driven_ccia, ["save v(op) v(om)", "tran 2u 40m 0 2u"],
                     lambda result: 2j * fourier(result, "v(op,om)", FREQUENCY, 1 / FREQUENCY) / AMPLITUDE / ccia_gain())


def monte_carlo(circuit, *amplifier):
    """200 samples on two cores, and on one. The figure draws on every sample, so the two must agree exactly."""
    def figure(result):
        spreads = [result["statistics"][name] for name in ("gain_db", "noise_vrms", "ripple_v", "cmrr_db")]
        # A CMRR beyond the bench's range has no value.
        return math.nan if result["failed"] else math.prod(spread["deviation"] for spread in spreads if spread["count"] > 1)

    arguments = ("sweep", *amplifier, "--samples", "200", "--vary", "mismatch", "--figures", "gain,noise,ripple,cmrr")
    return [Chopsim(circuit, [], figure, (*arguments, "--threads", threads)) for threads in ("2", "1")]


def driven_servo():
    return circuit_of(playback.DECK).replace("dc 50m ac 1", f"dc 0 sin(0 {AMPLITUDE} {FREQUENCY})") + "\n.options method=gear"


def servo_gain(result):
    """Its magnitude, over the reference: the servo has not settled, which bends the phase."""
    return abs(2 * fourier(result, "v(op,om)", FREQUENCY, 1 / FREQUENCY) / AMPLITUDE / playback.reference_gain(FREQUENCY))


def ccia_sweep(card, per_decade, figure):
    return Chopsim(ccia, [".pss fund=5k", f"{card} dec {per_decade} 0.1 1k"],
                   lambda result: at_frequency(result, figure, FREQUENCY))


def tenfold(name, program, size, **limits):
    """Ten times the work against the work itself; a ratio of 1 is ten times the time."""
    return Case(name, program(10 * size), program(size), bar=1, work_ratio=10, **limits)


SERVO_SECONDS = 0.2
SERVO_TRANSIENT = Ngspice(driven_servo, ["save v(op) v(om)", f"tran 2u {SERVO_SECONDS} 0 2u"], servo_gain)

CASES = [
    Case("ccia-sweeps", CCIA_SWEEPS, CCIA_TRANSIENTS[1], bar=15, tolerance=5e-3, reference=ccia_gain, most_megabytes=200),
    Case("ccia-transient", *CCIA_TRANSIENTS, bar=2, tolerance=5e-3, reference=ccia_gain),
    Case("hall-transient", *HALL_TRANSIENTS, bar=2, tolerance=3e-3),
    datasheet_case("datasheet-block", ["voltage-servo-ccia"], gain=100, tolerance=5e-3, most_seconds=2),
    datasheet_case("datasheet-block-quick", ["voltage-servo-ccia", "--quick"], gain=100, tolerance=5e-3, most_seconds=0.2),
    datasheet_case("datasheet-hall-quick", [*HALL_DATASHEET, "--quick"], gain=99.96, tolerance=3e-3, most_seconds=3),
    Case("datasheet-hall", HALL_SPREAD, GAIN_POINT, bar=2, tolerance=0.15, reference=lambda: 1),
    Case("sky130-combined", *both(sky130_stage("sky130_fd_pr/combined_models"), SMALL_RUN, stage_gain), bar=2, tolerance=0.01),
    Case("sky130-classic", *both(sky130_stage("sky130A/libs.tech/ngspice"), SMALL_RUN, stage_gain), bar=10, tolerance=0.01),
    *(Case(name, program, None, bar=0, tolerance=0, reference=lambda: 1, most_seconds=30)
      for name, program in sizing.PROGRAMS.items()),
    Case("sweep-block", *monte_carlo(str, "voltage-servo-ccia"), bar=1.8, tolerance=0, most_seconds=10),
    Case("sweep-gf180", *monte_carlo(ccia, "deck.cir", "--input", "a,b", "--output", "op,om", "--supply", "vdd"),
         bar=1.8, tolerance=0, most_seconds=60),
    Case("play-ecg", playback.Playback(1), SERVO_TRANSIENT, bar=1000, tolerance=5e-3, reference=lambda: 1, most_megabytes=300,
         work_ratio=playback.SECONDS / SERVO_SECONDS),
    Case("play-long", playback.Playback(10), playback.Playback(1), bar=0.8, tolerance=5e-3, reference=lambda: 1,
         work_ratio=10, memory_ratio=1.3),
    tenfold("tenfold-transient", streaming.LongTransient, 5, tolerance=1e-3, reference=lambda: 1, memory_ratio=1.3),
    tenfold("tenfold-pac", lambda points: ccia_sweep(".pac", points, "v(op,om)"), 15, tolerance=5e-3, reference=ccia_gain),
    tenfold("tenfold-pnoise", lambda points: ccia_sweep(".pnoise v(op,om) vin", points, "onoise_spectrum"), 15, tolerance=1e-3),
]
