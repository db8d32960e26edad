using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// Estimates what <see cref="DefaultGmin"/> would do to a waveform. With J the junctions' pattern of conductance, the change
/// obeys d(C δx)/dt + (G + gmin J) δx = -gmin J x. One backward-Euler step of that follows each run of the circuit's own
/// steps, at the state that ends the longest of them.
/// </summary>
internal sealed class GminDrift
{
    private const int FirstRuns = 24, FirstRunSteps = 8, LaterRunSteps = 48;

    private readonly Equations shunted;
    private readonly SparsePattern pattern;
    private readonly Factoriser factoriser;
    private readonly SparseLu<RealEntry> factors = new();
    private readonly Evaluation linear;
    private readonly RealEntry[] right, change;
    private readonly double[] junctions, x, charge, area, low, high;
    private bool[] discrete = [];
    private double time, longest, elapsed, total;
    private int steps, runs;

    private GminDrift(Equations equations)
    {
        (shunted, pattern) = (equations with { Gmin = DefaultGmin.Siemens }, equations.Circuit.Pattern);
        (factoriser, linear) = (new Factoriser(pattern, growthLimit: 1e12), new Evaluation(equations.Circuit));
        int size = pattern.Size;
        (right, change) = (new RealEntry[size], new RealEntry[size]);
        (x, charge, area) = (new double[size], new double[size], new double[size]);
        low = [.. x.Select(_ => double.PositiveInfinity)];
        high = [.. x.Select(_ => double.NegativeInfinity)];
        junctions = equations.Circuit.Junctions();
    }

    /// <summary>Null where there is nothing to say.</summary>
    public static GminDrift? For(Equations equations) => DefaultGmin.IsOpen(equations.Context) ? new GminDrift(equations) : null;

    /// <summary>Begins from a state, and from what gmin makes of it.</summary>
    public void Start(CircuitState own, CircuitState withGmin)
    {
        for (int i = 1; i < x.Length; i++)
            (x[i], change[i]) = (own.X[i], new RealEntry(withGmin.X[i] - own.X[i]));
        shunted.Evaluate(x, own.Discrete, 0, linear);
        KeepCharge();
    }

    public void Add(Step step)
    {
        elapsed += step.Length;
        for (int i = 1; i < x.Length; i++)
        {
            double value = step.Values[i][Step.EndLane];
            (low[i], high[i]) = (double.MinNative(low[i], value), double.MaxNative(high[i], value));
        }
        if (step.Length > longest)
        {
            (longest, time, discrete) = (step.Length, step.End, step.Discrete);
            for (int i = 1; i < x.Length; i++)
                x[i] = step.Values[i][Step.EndLane];
        }
        if (++steps >= (runs < FirstRuns ? FirstRunSteps : LaterRunSteps))
            Advance();
    }

    /// <summary>Warns if a voltage would change on average by a share of its swing, or a current of its peak.</summary>
    public void Finish()
    {
        if (steps > 0)
            Advance();
        bool[] isVoltage = shunted.Context.Signals.IsVoltage;
        double Peak(int i) => Math.Max(high[i], -low[i]);
        double leastAmps = 1e-18
            + DefaultGmin.LeastCurrentShare * Enumerable.Range(1, x.Length - 1).Max(i => isVoltage[i] ? 0 : Peak(i));
        DefaultGmin.Warn(shunted.Context, i => area[i] / total / (isVoltage[i]
            ? DefaultGmin.Share * (high[i] - low[i]) + DefaultGmin.LeastVolts : DefaultGmin.Share * Peak(i) + leastAmps));
    }

    private void Advance()
    {
        double rate = 1 / elapsed;
        (steps, longest, total, elapsed, runs) = (0, 0, total + elapsed, 0, runs + 1);
        shunted.Evaluate(x, discrete, time, linear);
        for (int i = 1; i < x.Length; i++)
            right[i] = new RealEntry(rate * charge[i]);
        for (int slot = 1; slot < junctions.Length; slot++)
        {
            int row = pattern.Rows[slot];
            right[row] = new RealEntry(right[row].Value - DefaultGmin.Siemens * junctions[slot] * x[pattern.Columns[slot]]);
            linear.G[slot] += rate * linear.C[slot];
        }
        if (!factoriser.TryFactor(factors, new RealSlots(linear.G)))
            return;
        factors.Solve<RealEntry>(right, change);
        for (int i = 1; i < x.Length; i++)
            area[i] += change[i].Size / rate;
        KeepCharge();
    }

    private void KeepCharge()
    {
        Array.Clear(charge);
        for (int slot = 1; slot < junctions.Length; slot++)
            charge[pattern.Rows[slot]] += linear.C[slot] * change[pattern.Columns[slot]].Value;
    }
}
