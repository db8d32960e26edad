using System.Globalization;
using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Differential;

/// <summary>Periodic small-signal figures of random circuits, against a transient that carries a real tone.</summary>
public class PeriodicToneTests
{
    // Two cycles of the tone in 25 of the clock, so that no low harmonic of it mixes back onto itself.
    private const double Tone = 2 * PeriodicCircuits.Clock / 25, Record = 2 / Tone;

    // The tone's start stirs the slowest mode, which is given this many time constants to die.
    private const double TimeConstants = 8;

    private static readonly (string Source, string Node, double Level, double Peak)[] Inputs =
        [("vdm", "dm", 0, 5e-4), ("vcm", "cm", 1, 5e-3), ("vdd", "vdd", 3, 5e-3)];

    private static readonly (string Signal, double Frequency)[] Readings =
        [("v(op,om)", Tone), ("i(ep)", Tone), ("v(bp,bm)", Tone + PeriodicCircuits.Clock)];

    /// <summary>Each of these takes three transients, so a long run has one for every twenty of the other circuits.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Math.Max(4, int.Parse(
        Environment.GetEnvironmentVariable("CHOPSIM_DIFFERENTIAL_CIRCUITS") ?? "0", CultureInfo.InvariantCulture) / 20))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Gain_impedance_and_rejection_hold_for_a_finite_tone(int seed)
    {
        string circuit = new PeriodicCircuits(seed).Lines();
        SteadyState orbit = Driven(circuit, "").SteadyState();
        AnalysisResult small = orbit.Ac([Tone], "vdm", [0, 1]);
        Complex gain = small["v(op,om)"][0];

        Complex[] measured = Measure(circuit, orbit, Inputs[0], Readings);
        Near.Equal(measured[0], gain, 0.002, what: "gain");
        Near.Equal(measured[1], small["i(ep)"][0], 0.01, what: "input admittance");
        Near.Equal(measured[2], small["v(bp)@1"][0] - small["v(bm)@1"][0], 0.002, what: "upper sideband");
        // Within 1 dB, down to a rejection of 140 dB.
        foreach (var input in Inputs.Skip(1))
        {
            Complex unwanted = orbit.ToneGain("v(op,om)", input.Source, Tone, input.Peak);
            Near.Equal(Measure(circuit, orbit, input, Readings[..1])[0], unwanted, 0.12, 1e-7 * gain.Magnitude, input.Source);
        }
    }

    private static Simulator Driven(string circuit, string source) => new(
        Deck.Parse($"tone\n{circuit}\n.options reltol=1e-5\n" + string.Concat(Inputs.Select(input =>
            input.Source == source
                ? $"{input.Source} {input.Node} 0 sin({input.Level} {input.Peak} {Tone})\n"
                : $"{input.Source} {input.Node} 0 {input.Level}\n"))),
        new SimulationOptions { Threads = 1 });

    // A lock-in amplifier in the circuit takes each Fourier integral: sums over the printed points would leak the ripple.
    private static Complex[] Measure(
        string circuit, SteadyState orbit, (string Source, string Node, double Level, double Peak) input,
        (string Signal, double Frequency)[] readings)
    {
        string[] parts = ["sin", "cos"];
        string lockIn = string.Concat(
            from reading in readings.Index()
            from part in parts
            let node = $"{part}{reading.Index}"
            select $"\nb{node} 0 {node} i={reading.Item.Signal}*{part}({Math.Tau * reading.Item.Frequency}*time)"
                + $"\nc{node} {node} 0 {Record / 2}\nr{node} {node} 0 1e12");
        double settling = Record - TimeConstants / (PeriodicCircuits.Clock * Math.Log(orbit.LargestMultiplier));
        AnalysisResult run = Driven(circuit + lockIn, input.Source)
            .Transient(new TransientOptions { Step = Record, Start = settling, Stop = settling + Record, From = orbit });
        double Rise(string node) => run[$"v({node})"].Real[^1] - run[$"v({node})"].Real[0];
        return [.. readings.Select((_, i) => new Complex(Rise($"sin{i}"), Rise($"cos{i}")) / input.Peak)];
    }
}
