"""A transient that is too long to keep in memory."""
import math
import struct
from dataclasses import dataclass

from programs import Sample, timed

TONE, SECTIONS = 1e3, 12


@dataclass
class LongTransient:
    """A tone through buffered RC sections, written to a raw file, 15 MB for each millisecond. The right figure is 1."""
    milliseconds: int

    def run(self, chopsim, folder):
        lines = ["Low-pass sections", f"Vin n0 0 sin(0 1 {TONE})"]
        for k in range(1, SECTIONS + 1):
            lines += [f"G{k} 0 n{k} n{k - 1} 0 1m", f"R{k} n{k} 0 1k", f"C{k} n{k} 0 10n"]
        stop = self.milliseconds
        lines += [f".tran 8n {stop}m", f".meas tran level rms v(n{SECTIONS}) from=1m to={stop}m"]
        (folder / "deck.cir").write_text("\n".join(lines) + "\n")
        usage = timed([chopsim, "run", "deck.cir", "-r", "plot.raw"], folder)
        with open(folder / "plot.raw", "rb") as raw:
            raw.seek(-8 * (SECTIONS + 3), 2)
            complete = math.isclose(struct.unpack("d", raw.read(8))[0], stop * 1e-3)
        level = float((folder / "output").read_text().split()[2])
        expected = abs(1 + 2j * math.pi * TONE * 1e-5) ** -SECTIONS / math.sqrt(2)
        return Sample(*usage, level / expected if complete else 0)
