using Chopsim.Circuits;

namespace Chopsim.Analyses.Periodic;

/// <summary>Probes how the devices themselves, apart from the independent sources, depend on time.</summary>
internal static class Periodicity
{
    // Irrational fractions of the span, which no clock divides.
    private static readonly double[] Probes = [0.0, 0.1380119, 0.3819660, 0.7071068, 0.9743416];

    /// <summary>The node or element whose equation is not the same one period later, if there is one.</summary>
    public static string? Aperiodic(Equations equations, double start, double period) => Probes
        .Select(probe => FirstDifference(equations, start + probe * period, start + (probe + 1) * period))
        .FirstOrDefault(name => name is not null);

    private static string? FirstDifference(Equations equations, double time, double otherTime)
    {
        Circuit circuit = equations.Circuit;
        if (!equations.Context.DependsOnTime)
            return null;
        Equations devices = equations with { SourceFraction = 0 };
        var random = new Random(1);
        double[] x = [0, .. Enumerable.Range(1, circuit.Size - 1).Select(_ => 0.1 + 0.1 * random.NextDouble())];
        (bool[] Discrete, double[] F) At(double instant)
        {
            bool[] discrete = new bool[circuit.DiscreteStates.Count];
            double[] margins = new double[discrete.Length];
            circuit.Margins(devices.State(x, discrete, instant), margins);
            discrete = [.. margins.Select(margin => margin < 0)];
            return (discrete, devices.Evaluate(new CircuitState(x, discrete), instant).F);
        }

        var (first, second) = (At(time), At(otherTime));
        int index = first.Discrete.AsSpan().CommonPrefixLength(second.Discrete);
        if (index < first.Discrete.Length)
            return circuit.DiscreteStates[index].Element;
        int row = Enumerable.Range(1, x.Length - 1)
            .FirstOrDefault(i => Math.Abs(first.F[i] - second.F[i]) > 1e-7 * Math.Abs(first.F[i]) + 1e-18);
        return row == 0 ? null : circuit.Unknowns[row].Name;
    }
}
