"""Half an hour of ECG, MIT-BIH record 100, through tests/reference/ccia-servo.cir."""
import functools
import json
import math
import statistics
from dataclasses import dataclass

from programs import REPOSITORY, SHARED, Chopsim

DECK = REPOSITORY / "tests/reference/ccia-servo.cir"
RATE, SAMPLES, CODES_PER_VOLT = 360, 650_000, 200_000
SECONDS = SAMPLES / RATE


def reference_gain(frequency):
    expected = json.loads((DECK.parent / "expected.json").read_text())[DECK.name]
    return complex(*expected["pac"]["v(op,om)"][expected["frequency"].index(frequency)])


def record():
    return (SHARED / "signals/wfdb/100.dat").read_bytes()


@functools.cache
def expected_rms():
    """The first lead through the one-pole high-pass that has the deck's reference gain at 1 Hz."""
    inverse = 1 / reference_gain(1)
    half_angle = math.pi * -inverse.imag / inverse.real / RATE
    data = record()
    codes = [low | (high & 15) << 8 for low, high in zip(data[::3], data[1::3])]
    output = [0.0]
    for earlier, later in zip(codes, codes[1:]):
        output.append(((1 - half_angle) * output[-1] + later - earlier) / (1 + half_angle))
    return statistics.pstdev(output) / CODES_PER_VOLT / inverse.real


@dataclass
class Playback:
    """Plays the record, repeated, with noise, and writes EDF+. The figure is the output's rms over the expected one."""
    repeats: int

    def run(self, chopsim, folder):
        (folder / "ecg.dat").write_bytes(record() * self.repeats)
        (folder / "ecg.hea").write_text(f"ecg 2 {RATE} {SAMPLES * self.repeats}\n" + "ecg.dat 212 200 11 1024\n" * 2)
        arguments = ("play", "deck.cir", "ecg.hea", "--input", "ip,im", "--output", "op,om", "--out", "out.edf")
        return Chopsim(DECK.read_text, [], lambda result: result["channels"][0]["output_vrms"] / expected_rms(),
                       arguments).run(chopsim, folder)
