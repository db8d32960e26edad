using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Analyses;

/// <summary>Small circuits and sums that the analyses' tests share.</summary>
internal static class Bench
{
    public const double KT = 1.380649e-23 * 300.15;

    public static Simulator Of(string lines, int threads = 0, int seed = 0) =>
        new(Deck.Parse($"test\n{lines}\n.end\n"), new SimulationOptions { Threads = threads, Seed = seed });

    public static Deck Reference(string name) => Deck.Load(Folders.Shared($"reference/{name}"));

    public static double[] Decades(double low, double high, int perDecade) =>
        [.. Enumerable.Range(0, (int)Math.Round(perDecade * Math.Log10(high / low)) + 1)
            .Select(i => low * Math.Pow(10, (double)i / perDecade))];

    public static double Trapezoid(IReadOnlyList<double> x, IReadOnlyList<double> y) =>
        Enumerable.Range(1, x.Count - 1).Sum(i => (x[i] - x[i - 1]) * (y[i] + y[i - 1]) / 2);

    /// <summary>A track-and-hold at 5 kHz that is closed from <paramref name="delay"/> + 0.5 ns for 50 µs.</summary>
    public static string TrackAndHold(double resistance, double capacitance, double delay = 0) => $"""
        Vin in 0 dc 0 ac 1
        Vck ck 0 pulse(0 1 {delay} 1n 1n 49.999u 200u)
        S1 in out ck 0 sw
        C1 out 0 {capacitance}
        .model sw sw vt=0.5 ron={resistance} roff=1e18
        """;
}
