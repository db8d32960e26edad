#!/usr/bin/env python3
"""Prints expected.json for linear switched decks, independently of Chopsim. Needs NumPy.

usage: exact.py DECK ... > expected.json

Between switching instants the node charges obey q' = A q + b, which matrix exponentials solve in long double.
README.md lists what a deck may hold.
"""
import json
import re
import sys
from pathlib import Path

import numpy as np

REAL, COMPLEX = np.longdouble, np.clongdouble
FOUR_KT = 4 * 1.380649e-23 * 300.15
FLICKER_SIDEBANDS = 1000
SCALES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "k": 1e3, "meg": 1e6, "g": 1e9, None: 1}
TERMINALS = {"r": 2, "c": 2, "v": 2, "i": 2, "e": 4, "g": 4, "s": 4}


def number(text):
    digits, scale = re.fullmatch(r"([-+.\d]+(?:e[-+]?\d+)?)(meg|[fpnumkg])?", text).groups()
    return float(digits) * SCALES[scale]


def after(words, key):
    return number(words[words.index(key) + 1]) if key in words else 0


def read(path):
    """Returns the flat elements as (kind, name, nodes, other words), and the dot cards by name (a model by its own)."""
    bodies, cards, scope = {None: ([], [])}, {}, None
    for line in path.read_text().lower().splitlines()[1:]:
        words = re.findall(r"[^\s()=]+", line)
        if not words or line[0] == "*":
            continue
        if words[0] == ".subckt":
            scope = words[1]
            bodies[scope] = (words[2:], [])
        elif words[0] == ".ends":
            scope = None
        elif line[0] == ".":
            cards[words[1] if words[0] == ".model" else words[0]] = words[1:]
        else:
            bodies[scope][1].append(words)

    def flatten(body, prefix, outer):
        ports, lines = bodies[body]
        bound = {"0": "0", **dict(zip(ports, outer))}
        for name, *words in lines:
            count = len(words) - 1 if name[0] == "x" else TERMINALS[name[0]]
            nodes = [bound.get(node, prefix + node) for node in words[:count]]
            if name[0] == "x":
                yield from flatten(words[-1], f"{prefix}{name}.", nodes)
            else:
                yield name[0], prefix + name, nodes, words[count:]

    return list(flatten(None, "", [])), cards


def solve(a, b):
    """LAPACK stops at double precision, so refine its answer."""
    rough, x = np.linalg.inv(a.astype(complex)), 0 * b
    for _ in range(6):
        x = x + rough @ (b - a @ x)
    return x


def flow(m, span, start=None):
    """For x' = m x, returns exp(m span) - 1, the integral of exp(m t) and, given x(0), that of x x^H."""
    doublings = max(0, int(np.log2(float(abs(m[:-1, :-1]).sum(1).max() * span) + 1e-30)) + 7)
    step, one = REAL(span) / 2 ** doublings, np.eye(len(m), dtype=COMPLEX)
    terms = [one]
    for k in range(1, 10):
        terms.append(terms[-1] @ m * (step / k))
    change, area = sum(terms[1:]), sum(term * (step / (k + 1)) for k, term in enumerate(terms))
    square = None
    if start is not None:
        series, powers = np.array([term @ start for term in terms]), np.arange(len(terms))
        square = series.T @ (step / (1 + powers[:, None] + powers).astype(REAL)) @ series.conj()
    for _ in range(doublings):
        if start is not None:
            square = square + (one + change) @ square @ (one + change).conj().T
        area, change = 2 * area + change @ area, 2 * change + change @ change
    return change, area, square


class Orbit:
    """The periodic solution of x' = (a - s) x + b over phases (a, b, span). A last state, always 1, carries b."""

    def __init__(self, phases, s):
        n = len(phases[0][1])
        self.matrices = [np.block([[a - s * np.eye(n), b[:, None]], [np.zeros((1, n + 1), COMPLEX)]]) for a, b, _ in phases]
        self.spans = [span for *_, span in phases]
        self.period = sum(self.spans)
        flows = [flow(m, span) for m, span in zip(self.matrices, self.spans)]
        whole = 0 * self.matrices[0]
        for change, _, _ in flows:
            whole = whole + change + change @ whole
        self.multipliers = 1 + np.linalg.eigvals(whole[:n, :n].astype(complex))
        self.corners = [np.append(solve(whole[:n, :n], -whole[:n, n]), 1)]
        for change, _, _ in flows:
            self.corners.append(self.corners[-1] + change @ self.corners[-1])
        self.means = [area @ x / self.period for (_, area, _), x in zip(flows, self.corners)]  # Each phase's part

    def harmonics(self, orders):
        """Fourier coefficients, a row for each order; no order may be 0."""
        s, time, total = 2j * np.pi * np.array(orders)[:, None] / self.period, 0, 0
        for m, span, x0, x1 in zip(self.matrices, self.spans, self.corners, self.corners[1:]):
            ends = x1.astype(complex) * np.exp(-s * (time + span)) - x0.astype(complex) * np.exp(-s * time)
            total = total + np.linalg.solve(m.astype(complex) - s[:, :, None] * np.eye(len(m)), ends[:, :, None])[:, :, 0]
            time += span
        return total / self.period

    def mean_squares(self):
        return [flow(m, span, x)[2] / self.period for m, span, x in zip(self.matrices, self.spans, self.corners)]


class Circuit:
    """Node voltages are by_charge q + by_source u, where u has a DC and an AC column."""

    def __init__(self, path):
        elements, self.cards = read(path)
        self.fundamental = after(self.cards[".pss"], "fund")
        self.clocks = {nodes[0]: [number(w) for w in words[1:]] for _, _, nodes, words in elements if words[0] == "pulse"}
        self.elements = [element for element in elements if element[3][0] != "pulse"]
        self.nodes = sorted({node for _, _, nodes, _ in self.elements for node in nodes[:2]} - {"0"})
        size = len(self.nodes)
        capacitance, self.injected, forced = np.zeros((size, size), REAL), np.zeros((size, 2), REAL), np.zeros((size, 2), REAL)
        constraints = {}
        for kind, _, nodes, words in self.elements:
            branch = self.across(*nodes[:2])
            if kind == "c":
                capacitance += number(words[0]) * np.outer(branch, branch)
            elif kind == "i":
                self.injected -= np.outer(branch, [after(words, "dc"), after(words, "ac")])
            elif kind in "ve":
                assert nodes[1] == "0", "V and E sources must be grounded"
                row = self.nodes.index(nodes[0])
                constraints[row] = branch - (number(words[0]) * self.across(*nodes[2:]) if kind == "e" else 0)
                forced[row] = after(words, "dc"), after(words, "ac")
        self.free = [row for row in range(size) if row not in constraints]
        equations = np.array([constraints.get(row, capacitance[row]) for row in range(size)])
        inverse = solve(equations, np.eye(size, dtype=REAL)).real
        self.by_charge, self.by_source = inverse[:, self.free], inverse @ forced
        instants = sorted({0, 1 / self.fundamental, *self.instants()})
        self.phases = [self.phase(t0, t1) for t0, t1 in zip(instants, instants[1:]) if t1 - t0 > 1e-16]

    def across(self, plus, minus="0"):
        return np.array([(node == plus) - (node == minus) for node in self.nodes], REAL)

    def closing(self, nodes, words):
        """When a switch closes, for how long, and how often."""
        low, high, delay, rise, fall, width, period = self.clocks[nodes[2]]
        threshold, hysteresis = (after(self.cards[words[0]], key) for key in ("vt", "vh"))
        closes = delay + rise * (threshold + hysteresis - low) / (high - low)
        return closes, delay + rise + width + fall * (high - threshold + hysteresis) / (high - low) - closes, period

    def instants(self):
        for kind, _, nodes, words in self.elements:
            if kind == "s":
                closes, length, period = self.closing(nodes, words)
                for cycle in range(round(1 / self.fundamental / period)):
                    yield from (t % period + cycle * period for t in (closes, closes + length))

    def phase(self, t0, t1):
        """Returns A, the two columns of b, the span, and the conductance of each noisy element."""
        conductance, noisy = np.zeros((len(self.nodes),) * 2, REAL), {}
        for kind, name, nodes, words in self.elements:
            branch = self.across(*nodes[:2])
            if kind == "g":
                conductance += number(words[0]) * np.outer(branch, self.across(*nodes[2:]))
            elif kind in "rs":
                if kind == "s":
                    closes, length, period = self.closing(nodes, words)
                    g = 1 / after(self.cards[words[0]], "ron" if ((t0 + t1) / 2 - closes) % period < length else "roff")
                else:
                    g = 1 / number(words[0])
                conductance += g * np.outer(branch, branch)
                if "noisy" not in words or after(words, "noisy"):
                    noisy[name] = g
        drive = self.injected - conductance @ self.by_source
        return -(conductance @ self.by_charge)[self.free], drive[self.free], t1 - t0, noisy

    def response(self, column, frequency):
        """Returns the orbit, and the map from its state to node voltages."""
        orbit = Orbit([(a, b[:, column], span) for a, b, span, _ in self.phases], 2j * np.pi * frequency)
        return orbit, np.column_stack([self.by_charge, self.by_source[:, column]])

    def noise(self, output, frequency, mean_voltages):
        """Each element's V²/Hz. The adjoint, run backwards, weighs a current injected at each instant; by Parseval's
        theorem its mean square holds every sideband of white noise."""
        phases = self.phases[::-1]
        adjoint = Orbit([(a.T, output @ self.by_charge, span) for a, _, span, _ in phases], 2j * np.pi * frequency)
        squares, powers = adjoint.mean_squares(), {}
        for _, name, nodes, words in self.elements:
            if name not in phases[0][3]:
                continue
            branch = self.across(*nodes[:2])
            port = np.append(branch[self.free], 0)
            powers[name] = FOUR_KT * sum(noisy[name] * (port @ w @ port).real for (*_, noisy), w in zip(phases, squares))
            model = self.cards.get(words[1], []) if len(words) > 1 else []
            if "kf" in model:
                orders = np.array([k for k in range(-FLICKER_SIDEBANDS, FLICKER_SIDEBANDS + 1) if k])
                folded = abs(adjoint.harmonics(orders) @ port) ** 2 / abs(frequency + orders * self.fundamental)
                strength = after(model, "kf") * abs(branch @ mean_voltages / number(words[0])) ** after(model, "af")
                powers[name] += strength * (folded.sum() + abs(sum(adjoint.means) @ port) ** 2 / frequency)
        return powers


def answers(path):
    circuit = Circuit(path)
    _, pair, _, _, per_decade, first, last = circuit.cards[".pnoise"]
    count = round(int(per_decade) * np.log10(number(last) / number(first)))
    frequencies = [float(f"{number(first) * 10 ** (k / int(per_decade)):.12g}") for k in range(count + 1)]
    name, output = f"v({pair})", circuit.across(*pair.split(","))
    orbit, voltages = circuit.response(0, 0)
    means, largest = (voltages @ sum(orbit.means)).real, float(abs(orbit.multipliers).max())
    ripple = 2 * abs(output @ voltages @ orbit.harmonics([1])[0])
    gains = [output @ to_nodes @ sum(ac.means) for ac, to_nodes in (circuit.response(1, f) for f in frequencies)]
    result = {"output": name, "frequency": frequencies, "largest_multiplier": largest,
              "pss": {"mean": float(output @ means), "first_harmonic": float(ripple)},
              "pac": {name: [[float(gain.real), float(gain.imag)] for gain in gains]}}
    if largest < 1:  # An unstable circuit has no noise spectrum
        noise = [circuit.noise(output, f, means) for f in frequencies]
        result["onoise"] = [float(sum(powers.values())) ** 0.5 for powers in noise]
        result["largest_contributor"] = [
            {"element": max(powers, key=powers.get), "share": float(max(powers.values()) / sum(powers.values()))}
            for powers in noise]
    return result


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print("{\n" + ",\n".join(f' "{path.name}": {json.dumps(answers(path))}' for path in map(Path, sys.argv[1:])) + "\n}")
