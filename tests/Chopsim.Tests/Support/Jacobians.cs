using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Tests.Support;

/// <summary>Checks a circuit's Jacobians against central differences of its currents and charges.</summary>
internal static class Jacobians
{
    private const double Rounding = 1e-14;

    /// <summary>Checks at seeded random voltages within ±<paramref name="volts"/>, and random discrete states.</summary>
    public static void Check(Circuit circuit, double volts = 1, int states = 5, double relative = 1e-5)
    {
        var random = new Random(1);
        for (int i = 0; i < states; i++)
        {
            double[] x =
                [.. circuit.Unknowns.Select(unknown => (2 * random.NextDouble() - 1) * (unknown.IsVoltage ? volts : 1e-3))];
            x[0] = 0;
            CheckAt(circuit, x, [.. circuit.DiscreteStates.Select(_ => random.Next(2) == 1)], relative);
        }
    }

    /// <summary>Checks every position, also those outside the pattern, whose derivative must be zero.</summary>
    public static void CheckAt(Circuit circuit, double[] x, bool[] discrete = null, double relative = 1e-5, double time = 0)
    {
        discrete ??= [.. circuit.DiscreteStates.Select(each => each.Initial)];
        Terms centre = Evaluate(circuit, x, discrete, time);
        for (int column = 1; column < circuit.Size; column++)
        {
            double step = 1e-6 * Math.Max(Math.Abs(x[column]), circuit.Unknowns[column].IsVoltage ? 1 : 1e-3);
            double[] above = [.. x], below = [.. x];
            above[column] += step;
            below[column] -= step;
            Terms upper = Evaluate(circuit, above, discrete, time), lower = Evaluate(circuit, below, discrete, time);
            Compare(circuit, "df", x, column, step, centre.G, upper.F, lower.F, relative);
            Compare(circuit, "dq", x, column, step, centre.C, upper.Q, lower.Q, relative);
        }
    }

    public static Terms Evaluate(Circuit circuit, double[] x, bool[] discrete, double time = 0)
    {
        int slots = circuit.Pattern.SlotCount;
        var terms = new Terms(new double[circuit.Size], new double[circuit.Size], new double[slots], new double[slots]);
        circuit.Load(new DeviceState(x, discrete, time, 0), new Stamps(terms.F, terms.Q, terms.G, terms.C));
        return terms;
    }

    private static void Compare(
        Circuit circuit, string name, double[] x, int column, double step,
        double[] jacobian, double[] upper, double[] lower, double relative)
    {
        // A difference cannot resolve less than the rounding of the largest terms in its row.
        double[] stated = new double[circuit.Size], size = [.. upper.Select(Math.Abs)];
        for (int slot = 1; slot < jacobian.Length; slot++)
        {
            int row = circuit.Pattern.Rows[slot];
            size[row] += Math.Abs(jacobian[slot] * x[circuit.Pattern.Columns[slot]]);
            if (circuit.Pattern.Columns[slot] == column)
                stated[row] = jacobian[slot];
        }
        for (int row = 1; row < circuit.Size; row++)
        {
            Near.Equal((upper[row] - lower[row]) / (2 * step), stated[row], relative, Rounding * size[row] / step,
                $"{name} of row {circuit.Unknowns[row].Label} by {circuit.Unknowns[column].Label}");
        }
    }

    internal sealed record Terms(double[] F, double[] Q, double[] G, double[] C);
}
