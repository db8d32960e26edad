namespace Chopsim.Devices.Behavioural;

/// <summary>
/// The charge q(v) = ∫₀ᵛ C(u) du of a capacitor given by its incremental capacitance. Charges at knots are found once;
/// the knots lie so close that one Gauss-Legendre rule from the nearest is exact to rounding, so dq/dv is C.
/// </summary>
internal sealed class ChargeCurve
{
    private const int DeepestSplit = 36;
    private const int MostKnots = 20_000;
    private const double Tolerance = 1e-12;

    private readonly Tape capacitance;
    private readonly double[] volts, charges;

    /// <param name="capacitance">Reads the voltage as x[1].</param>
    public ChargeCurve(Tape capacitance)
    {
        this.capacitance = capacitance;
        var cells = new Cell[capacitance.Steps.Length];
        List<(double Volts, double Charge)> knots = [(0, 0)];
        foreach (int side in (int[])[-1, 1])
        {
            knots.Reverse();
            for (double end = 0.125; end <= 1024; end *= 2)
                Extend(side * end, 0);
        }
        (volts, charges) = ([.. knots.Select(knot => knot.Volts)], [.. knots.Select(knot => knot.Charge)]);

        void Extend(double to, int depth)
        {
            var (from, charge) = knots[^1];
            double middle = (from + to) / 2, whole = Integral(from, to, cells);
            double error = Math.Abs(Integral(from, middle, cells) + Integral(middle, to, cells) - whole);
            // The rule has no point near the ends, where a jump could hide from both estimates.
            double inset = 1e-9 * (to - from),
                ends = (At(from + inset, cells) + At(to - inset, cells) + 4 * At(middle, cells)) * (to - from) / 6;
            bool rough = error > Tolerance * (Math.Abs(whole) + 1e-3 * Math.Abs(charge))
                || Math.Abs(ends - whole) > 1e-5 * Math.Abs(whole) + Tolerance * Math.Abs(charge);
            if (rough && depth < DeepestSplit && knots.Count < MostKnots)
            {
                Extend(middle, depth + 1);
                Extend(to, depth + 1);
                return;
            }
            knots.Add((to, charge + whole));
        }
    }

    public double At(double voltage, Span<Cell> cells) => capacitance.Evaluate([0, voltage], [], 0, cells);

    public double Charge(double voltage, Span<Cell> cells)
    {
        // The knot on the side of zero, so that a small charge is not a difference of large ones.
        int found = Array.BinarySearch(volts, voltage);
        int knot = Math.Clamp(found >= 0 ? found : voltage < 0 ? ~found : ~found - 1, 0, volts.Length - 1);
        return charges[knot] + Integral(volts[knot], voltage, cells);
    }

    private double Integral(double from, double to, Span<Cell> cells)
    {
        ReadOnlySpan<double> points = [0.5384693101056831, 0.9061798459386640],
            weights = [0.4786286704993665, 0.2369268850561891];
        double middle = (from + to) / 2, half = (to - from) / 2, sum = 128.0 / 225 * At(middle, cells);
        for (int i = 0; i < points.Length; i++)
            sum += weights[i] * (At(middle - half * points[i], cells) + At(middle + half * points[i], cells));
        return sum * half;
    }
}
