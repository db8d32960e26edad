using System.Numerics;
using Chopsim.Devices;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Static;

/// <summary>
/// AC and noise about an operating point: (G + jωC) x = -u. Noise solves the transposed system for the output, so that
/// one solve a frequency gives the transfer from every source.
/// </summary>
internal sealed class SmallSignal(OperatingPoint point)
{
    private const int FrequenciesPerJob = 32;

    private readonly SimulationContext context = point.Equations.Context;

    /// <summary>An island fed by a current source integrates it, so its charge must be free to move.</summary>
    public ChargePin[] Pins => [.. point.Equations.Pins.Where(pin => pin.Island.Feeds.All(feed => feed.Ac == 0))];

    public AnalysisResult Ac(IReadOnlyList<double> frequencies, Term[] drive)
    {
        Signal[] signals = context.Signals.Reported;
        Complex[][] values = [.. signals.Select(_ => new Complex[frequencies.Count])];
        Sweep(frequencies, drive, transposed: false, (index, x) =>
        {
            for (int i = 0; i < signals.Length; i++)
                values[i][index] = x[signals[i].Plus].Value;
        });
        if (DefaultGmin.Shunted(point) is { } shunted)
        {
            double[] few = Few(frequencies);
            foreach (var (own, other) in Solutions(few, drive).Zip(new SmallSignal(shunted).Solutions(few, drive)))
            {
                if (DefaultGmin.IsOpen(context))
                    DefaultGmin.CheckResponse(context, drive, own, other);
            }
        }
        return new AnalysisResult(
            "ac", [Frequencies.Vector(frequencies), .. signals.Select((each, i) => new ResultVector(each.Name, values[i]))]);
    }

    public NoiseResult Noise(Signal output, IndependentSource input, IReadOnlyList<double> frequencies)
    {
        if (DefaultGmin.Shunted(point) is { } shunted)
        {
            double[] few = Few(frequencies);
            NoiseResult own = Tally(output, input, few), other = new SmallSignal(shunted).Tally(output, input, few);
            bool Differs(string name) => own[name].Real.Zip(other[name].Real, (a, b) => Math.Abs(b / a - 1))
                .Any(change => change > DefaultGmin.Share);
            if (Differs("onoise_spectrum") || Differs("inoise_spectrum"))
                DefaultGmin.Warn(context, $"the noise at {output.Name}");
        }
        return Tally(output, input, frequencies);
    }

    // A conductance matters most at the lowest frequency; the others are for resonances and for stop bands.
    private static double[] Few(IReadOnlyList<double> frequencies) =>
        [.. Enumerable.Range(0, 4).Select(k => frequencies.Order().ElementAt(k * (frequencies.Count - 1) / 4)).Distinct()];

    /// <summary>Every unknown at each frequency; or, transposed, the transfer from every equation.</summary>
    public Complex[][] Solutions(double[] frequencies, Term[] drive, bool transposed = false)
    {
        var solutions = new Complex[frequencies.Length][];
        Sweep(frequencies, drive, transposed, (index, x) => solutions[index] = Array.ConvertAll(x, each => each.Value));
        return solutions;
    }

    private NoiseResult Tally(Signal output, IndependentSource input, IReadOnlyList<double> frequencies)
    {
        NoiseSource[] sources = context.Circuit.NoiseSources;
        double[] amplitudes = new double[sources.Length];
        context.Circuit.Noise(point.Equations.State(point.State.X, point.State.Discrete, 0), amplitudes);
        var tally = new NoiseTally(sources, frequencies);
        Sweep(frequencies, output.Terms, transposed: true, (index, transfer) =>
        {
            tally.Gain[index] = input.Scale * (transfer[input.Plus].Value - transfer[input.Minus].Value);
            for (int s = 0; s < sources.Length; s++)
            {
                double amplitude = amplitudes[s] * (transfer[sources[s].Plus].Value - transfer[sources[s].Minus].Value).Magnitude;
                tally.Add(s, index, amplitude * amplitude / Math.Pow(frequencies[index], sources[s].Exponent));
            }
        });
        return tally.ToResult("noise");
    }

    private void Sweep(IReadOnlyList<double> frequencies, Term[] drive, bool transposed, Action<int, ComplexEntry[]> collect)
    {
        Evaluation linear = (point.Equations with { Pins = Pins }).Evaluate(point.State, 0);
        var shared = new Factoriser(context.Circuit.Pattern);
        void Factor(Factoriser factoriser, SparseLu<ComplexEntry> factors, double frequency)
        {
            if (!factoriser.TryFactor(factors, new Admittances(linear.G, linear.C, 2 * Math.PI * frequency)))
                throw context.Signals.Singular(Math.Max(1, factoriser.Undetermined), $"at {Engineering.Format(frequency, "Hz")}");
        }

        Factor(shared, new SparseLu<ComplexEntry>(), frequencies[0]);
        int jobCount = (frequencies.Count + FrequenciesPerJob - 1) / FrequenciesPerJob;
        context.InParallel(jobCount, () => new SparseLu<ComplexEntry>(), (job, factors) =>
        {
            Factoriser factoriser = shared.Fork();
            ComplexEntry[] right = new ComplexEntry[context.Circuit.Size], solution = new ComplexEntry[context.Circuit.Size];
            for (int index = job * FrequenciesPerJob; index < Math.Min(frequencies.Count, (job + 1) * FrequenciesPerJob); index++)
            {
                Factor(factoriser, factors, frequencies[index]);
                Array.Clear(right);
                foreach (var (row, weight) in drive)
                    right[row] = new ComplexEntry(right[row].Value - weight);
                if (transposed)
                    factors.SolveTransposed<ComplexEntry>(right, solution);
                else
                    factors.Solve<ComplexEntry>(right, solution);
                collect(index, solution);
            }
        });
    }
}
