"""Figures of merit, computed in the same way from either program's vectors."""
import cmath
import math


def vector(result, name, analysis=-1):
    """A vector as complex numbers; v(a,b) is v(a) - v(b)."""
    if "," in name:
        plus, minus = (vector(result, f"v({node})", analysis) for node in name[2:-1].split(","))
        return [a - b for a, b in zip(plus, minus)]
    return [complex(*x) if isinstance(x, list) else complex(x) for x in result["analyses"][analysis]["vectors"][name]]


def at_frequency(result, name, frequency, analysis=-1):
    """The value at the sweep's nearest point."""
    points = zip(vector(result, "frequency", analysis), vector(result, name, analysis))
    return min(points, key=lambda point: abs(point[0].real - frequency))[1]


def fourier(result, name, frequency, window):
    """The Fourier coefficient over a transient's last `window` seconds; at frequency 0, the mean."""
    time = [t.real for t in vector(result, "time")]
    start = time[-1] - window * (1 + 1e-9)
    points = [(t, v * cmath.exp(-2j * math.pi * frequency * t)) for t, v in zip(time, vector(result, name)) if t >= start]
    return sum((t1 - t0) * (a + b) / 2 for (t0, a), (t1, b) in zip(points, points[1:])) / (points[-1][0] - points[0][0])
