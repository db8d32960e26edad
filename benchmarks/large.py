"""Large circuits, generated from the transistor-level reference amplifier."""
import random
import re

from cases import ccia

SHARED_LINE = re.compile(r"(?i)(\.include|\.lib|\.param|\.options|Vdd|Vp[12]|Vcm|Vin|E[pm]|Ibn?|X[pn]b|V[np]c)\s")
SHARED_NODES = "a b p1 p2 cm pb nb nc pc"


def parts():
    """The amplifier's subcircuits, the lines that channels share, and one channel's lines."""
    text = ccia().split("\n", 1)[1]
    subcircuit = r"(?ims)^\.subckt.*?^\.ends\n"
    lines = [line for line in re.sub(subcircuit, "", text).splitlines() if line.strip() and not line.startswith("*")]
    return ("".join(re.findall(subcircuit, text)), [line for line in lines if SHARED_LINE.match(line)],
            [line for line in lines if not SHARED_LINE.match(line)])


def array(channels):
    """Channels on one bias and one resistive supply rail, each with its own offset and capacitor error; op, om are the first's."""
    subcircuits, shared, channel = parts()
    body = "\n".join(channel).replace("vp 1m", "vp {offset}").replace(" 9p", " {9p*error}").replace(" 12p", " {12p/error}")
    draw = random.Random(1)
    lines = [f"{channels} channels", subcircuits, *shared, f".subckt channel op om vdd {SHARED_NODES} offset=0 error=1", body, ".ends"]
    for k in range(channels):
        outputs, setting = ("op om", "offset=1m") if k == 0 else (
            f"op{k} om{k}", f"offset={draw.gauss(0, 1e-3):.3g} error={draw.gauss(1, 0.01):.4f}")
        lines += [f"Rrail{k} {f'rail{k - 1}' if k else 'vdd'} rail{k} 0.5", f"Xch{k} {outputs} rail{k} {SHARED_NODES} channel {setting}"]
    return "\n".join(lines)


def extracted(parasitics):
    """One channel with every transistor terminal behind an RC wire, and each wire coupled to one drawn beside it."""
    subcircuits, shared, channel = parts()
    pins = {"nfet": 3, "pfet": 3, "chopper": 6}
    instances = [line.split() for line in channel]
    wires = sum(next((pins[word] for word in words if word in pins), 0) for words in instances)
    sections = -(-parasitics // (3 * wires))
    draw = random.Random(1)
    lines, wire = ["extracted", subcircuits, *shared], 0
    for words in instances:
        for pin in range(1, next((pins[word] for word in words if word in pins), 0) + 1):
            for k in range(sections):
                node = f"w{wire}_{k}"
                lines += [f"Rw{wire}_{k} {words[pin]} {node} {draw.uniform(0.2, 2):.3g}", f"Cw{wire}_{k} {node} 0 {draw.uniform(5, 20):.3g}e-18",
                          f"Cx{wire}_{k} {node} {f'w{wire - 1}_{k}' if wire % 3 else 0} {draw.uniform(0.1, 0.5):.3g}e-18"]
                words[pin] = node
            wire += 1
        lines.append(" ".join(words))
    return "\n".join(lines)
