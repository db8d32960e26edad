"""Seeded variations of the transistor-level amplifiers. A variation depends only on the seed and its own number."""
import random
import re

CORNERS = ("ff", "ss", "fs", "sf")
SIZES = "cin cfb chp cblock cmiller cint c1 id1 ifold wpseudo wtailp linput wpmos r1 r2".split()
# Volts of electrode offset: about what each servo can absorb, or without a servo, what the output can.
OFFSETS = {"voltage-servo-ccia": 0.05, "current-servo-cbia": 0.04, "negative-capacitance-ccia": 0.3, "compact-ccia": 0.04,
           "multichannel-ccia": 0.04, "squeezed-inverter-ccia": 0.002}
PHASES = re.compile(r"^(Xclock ck) p1 p1b p2 p2b (\w+ clock_generator)$", re.M)

# The demodulator moves to the fold nodes, and a second chopper swaps the loads.
CHOPPED_CASCODE = """\
Xtail1 tail1 pb vdd pmos_source i={2*id1}
Xinp1 fm1 sm tail1 tail1 pfet w=10u l=3u m=12
Xinm1 fp1 sp tail1 tail1 pfet w=10u l=3u m=12
Xsinkp1 fp1 nb nmos_sink i={id1 + ifold}
Xsinkm1 fm1 nb nmos_sink i={id1 + ifold}
Xchop_fold fp1 fm1 np1 nm1 p1 p1b p2 p2b vdd cmos_chopper w=0.5u
Xncascp1 gp nc np1 0 nfet w=2u l=2u
Xncascm1 gm nc nm1 0 nfet w=2u l=2u
Xpcascp1 gp pc pp1 vdd pfet w=4u l=1u
Xpcascm1 gm pc pm1 vdd pfet w=4u l=1u
Xchop_load up1 um1 pp1 pm1 p1 p1b p2 p2b vdd cmos_chopper w=0.5u
Xloadp1 up1 more vdd pmos_source i={ifold}
Xloadm1 um1 more vdd pmos_source i={ifold}
"""


def scaled(deck, name, factor):
    return re.sub(rf"^(\.param {name})=(?:\{{(.*?)\}}|(\S+))", lambda m: f"{m[1]}={{{factor:.4g}*({m[2] or m[3]})}}", deck, flags=re.M)


def replaced(deck, pattern, text):
    edited, count = re.subn(pattern, text, deck, flags=re.M)
    if not count:
        raise ValueError(f"the deck has no line like {pattern}")
    return edited


def variation(amplifier, deck, seed, number):
    """Returns the edited deck, with .pss as its only analysis, and what was changed."""
    draw = random.Random(f"{seed} {number}")

    def within(factor):
        return factor ** draw.uniform(-1, 1)

    for name in SIZES:
        deck = scaled(deck, name, within(1.3))
    # Less current would need tails longer than the models allow.
    deck = scaled(deck, "id2", draw.uniform(1, 1.5))
    clock, supply, celsius = within(2), draw.uniform(0.95, 1.05), draw.randint(-20, 85)
    deck = scaled(scaled(deck, "fchop", clock), r"vsupply\w*", supply)
    corner = draw.choice((None, *CORNERS))
    if corner:
        deck = replaced(deck, r"^(\.lib .*) (typical|tt)$", rf"\1 {corner}")
    changes = [corner or "typical", f"{celsius} °C", f"{supply:.0%} supply", f"clock ×{clock:.2f}"]

    # The gate length sets the dead time. Each phase's complement is high through the dead time, so the complements overlap.
    length, overlap = 2 * within(3), draw.random() < 1 / 3
    deck = replaced(deck, PHASES.pattern, rf"\1 {'p2b p2 p1b p1' if overlap else 'p1 p1b p2 p2b'} \2 l={length:.2f}u")
    changes.append(f"{'overlap' if overlap else 'dead time'} from {length:.1f} µm gates")

    if amplifier == "voltage-servo-ccia" and draw.random() < 0.5:
        deck = replaced(deck, r"^Xstage1 .*\nXchop_out .*\n", CHOPPED_CASCODE)
        changes.append("choppers in the cascode")
    if draw.random() < 2 / 3:
        offset = OFFSETS[amplifier] * draw.uniform(-1, 1)
        deck = replaced(deck, r"^(Vin \S+ \S+ dc) 0", rf"\1 {offset:.3g}")
        changes.append(f"{offset * 1e3:.3g} mV offset")
    if draw.random() < 2 / 3:
        deck = replaced(deck, r"^\.param mismatch=0", ".param mismatch=1")
        changes.append("mismatch")

    output = re.search(r"^\.pnoise v\((\w+),(\w+)\)", deck, re.M)
    deck = replaced(deck, r"^\.(pac|pnoise|end)\b(?!if).*\n", "")
    return f"{deck}.save v({output[1]}) v({output[2]})\n.temp {celsius}\n.end\n", changes
