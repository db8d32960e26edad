using System.Globalization;
using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using Plot = System.Collections.Generic.Dictionary<string, System.Numerics.Complex[]>;

namespace Chopsim.Tests.Differential;

/// <summary>One simulator's four analyses of a random circuit, as vectors by name.</summary>
internal sealed record Readings(Plot Op, Plot Ac, Plot Noise, Plot Tran)
{
    private const string Sweep = "dec 2 1k 1g";
    private const int Points = 200;

    private static readonly double[] Frequencies = Analyses.Bench.Decades(1e3, 1e9, 2);

    public bool HasBias => Op.Keys.Any(name => name.StartsWith("v(", StringComparison.Ordinal))
        && Ac.GetValueOrDefault("frequency")?.Length == Frequencies.Length
        && Noise.GetValueOrDefault("onoise_spectrum")?.Length == Frequencies.Length;

    public bool HasTransient => Tran.GetValueOrDefault("time") is [.., { Real: > 0.999 * RandomCircuit.Span }];

    /// <summary>Chopsim's, at its default settings.</summary>
    public static Readings Own(Deck deck, RandomCircuit circuit, double? longestStep = null)
    {
        var simulator = new Simulator(deck, new SimulationOptions { Threads = 1 });
        static Plot Of(AnalysisResult result) => result.Vectors.ToDictionary(
            vector => vector.Name, vector => Enumerable.Range(0, vector.Real.Count).Select(i => vector[i]).ToArray());
        return new Readings(
            Of(simulator.OperatingPoint()), Of(simulator.Ac(Frequencies)),
            Of(simulator.Noise(circuit.Output, circuit.Input, Frequencies)),
            Of(simulator.Transient(
                new() { Step = RandomCircuit.Span / Points, Stop = RandomCircuit.Span, MaxStep = longestStep })));
    }

    /// <summary>ngspice's, of several circuits in one deck, with tight tolerances and at least so many time steps.</summary>
    public static Readings[] Peer(string header, RandomCircuit[] circuits, int steps)
    {
        string Seconds(double parts) => (RandomCircuit.Span / parts).ToString("R", CultureInfo.InvariantCulture);
        string saved = $"save {string.Join(' ', circuits.SelectMany(circuit => circuit.Signals))}";
        List<Plot> plots = Ngspice.Plots(
            $"peer\n{header}\n.options reltol=1e-6 vntol=1e-8 abstol=1e-13 method=gear\n"
                + string.Concat(circuits.Select(circuit => circuit.Lines)),
            [
                "op", $"destroy all\nac {Sweep}",
                .. circuits.Select(circuit => $"destroy all\nnoise {circuit.Output} {circuit.Input} {Sweep}\nsetplot previous"),
                // Under tight tolerances its transient can creep for ever; the longest step is what keeps it accurate.
                $"destroy all\n{saved}\noption reltol=1e-4 vntol=1e-6 abstol=1e-12\nstop after {3 * steps}\n"
                    + $"tran {Seconds(Points)} {Seconds(1)} 0 {Seconds(steps)}",
            ],
            mayFail: true);
        return [.. circuits.Select((_, i) => new Readings(plots[0], plots[1], plots[2 + i], plots[^1]))];
    }

    /// <summary>Every point at which the peer's value is further away than is allowed.</summary>
    public Gap[] Gaps(Readings peer, RandomCircuit circuit)
    {
        static double Floor(string signal, double volts, double amperes) => signal[0] == 'v' ? volts : amperes;
        static IEnumerable<Gap> Between(string analysis, Plot own, Plot other, string name, double relative, double floor) =>
            own[name].Zip(other[name]).Select((pair, i) => new Gap(
                analysis, name, other.GetValueOrDefault("frequency")?[i].Real ?? 0,
                pair.First, pair.Second, relative * pair.Second.Magnitude + floor));

        IEnumerable<Gap> all =
        [
            .. circuit.Signals.SelectMany(name => Between("op", Op, peer.Op, name, 1e-4, Floor(name, 1e-5, 1e-10))),
            .. circuit.Signals.SelectMany(name => Between("ac", Ac, peer.Ac, name, 2e-3, Floor(name, 1e-6, 1e-11))),
            .. Between("noise", Noise, peer.Noise, "onoise_spectrum", 5e-3, 1e-14),
            .. circuit.Signals.Where(_ => peer.HasTransient)
                .SelectMany(name => WaveformGaps(name, peer, Floor(name, 2e-5, 2e-9))),
        ];
        return [.. all.Where(gap => !(gap.Ratio <= 1)).OrderByDescending(gap => gap.Ratio)];
    }

    // Within a hundredth of the swing. ngspice does not find the instant of a jump, so each point may be a little early or late.
    private IEnumerable<Gap> WaveformGaps(string signal, Readings peer, double floor)
    {
        const double Slack = RandomCircuit.Span / 4000;
        static double[] Real(Complex[] values) => Array.ConvertAll(values, value => value.Real);
        static Func<double, double> Curve(Plot plot, string name) =>
            MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(Real(plot["time"]), Real(plot[name])).Interpolate;
        Func<double, double> own = Curve(Tran, signal), other = Curve(peer.Tran, signal);
        double[] times = [.. Enumerable.Range(0, Points).Select(i => (i + 0.5) * RandomCircuit.Span / Points)];
        double allowed = 0.01 * (times.Max(other) - times.Min(other)) + floor;
        return times.Select(time =>
        {
            double[] near = [own(time - Slack), own(time), own(time + Slack)];
            return new Gap("tran", signal, time, Math.Clamp(other(time), near.Min(), near.Max()), other(time), allowed);
        });
    }
}

/// <summary>Two values of one signal, at a frequency or a time.</summary>
internal sealed record Gap(string Analysis, string Signal, double At, Complex Own, Complex Peer, double Allowed)
{
    public double Ratio => (Own - Peer).Magnitude / Allowed;

    public override string ToString() => $"{Analysis} {Signal} at {At:G3} is {Own:G6}, not {Peer:G6}: {Ratio:G3} times the limit";
}
