using System.Numerics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Static;

/// <summary>A node held at a voltage while an operating point is found.</summary>
internal readonly record struct HeldNode(int Node, double Volts);

/// <summary>A conductance from every node to a voltage of its own (ground, without an anchor).</summary>
internal readonly record struct Shunt(double Siemens, double[]? Anchor = null);

/// <summary>Newton's method on f(x) + u = 0, flipping discrete states until they agree with the solution.</summary>
internal sealed class DcNewton(SimulationContext context)
{
    private const int MostIterations = 70, PassingIterations = 30, DriftIterations = 3;
    private const int MostFlipRounds = 40;
    private const double HoldingConductance = 1e9, OrdinaryConductance = 1e-7;

    // A step on the way need only be near enough to start the next.
    private const double SettledVolts = 1e-8, PassingVolts = 2e-3;

    // Iterates range over all regions of every transistor, and each corrects the rounding of the one before.
    private readonly Factoriser factoriser = new(context.Circuit.Pattern, growthLimit: 1e12);
    private readonly SparseLu<RealEntry> factors = new();
    private readonly StepLimiter limiter = new(context, firstReach: 0.15, growth: 1.25);
    private readonly Evaluation evaluation = new(context.Circuit);
    private readonly RealEntry[] residual = new RealEntry[context.Circuit.Size];
    private readonly RealEntry[] solution = new RealEntry[context.Circuit.Size];
    private readonly double[] strongest = new double[context.Circuit.Size];
    private readonly double[] step = new double[context.Circuit.Size];

    public double Time { get; set; }

    public IReadOnlyList<HeldNode> Held { get; set; } = [];

    /// <summary>The unknown that a singular matrix left open in the latest attempt, or 0.</summary>
    public int Undetermined { get; private set; }

    /// <summary>An element whose discrete state would not settle in the latest attempt.</summary>
    public string? Restless { get; private set; }

    public string WorstNodes => context.Signals.Worst(
        i => !double.IsFinite(evaluation.F[i]) ? double.NaN : context.Signals.IsVoltage[i] ? Math.Abs(solution[i].Value) : 0);

    public CircuitState? Solve(Equations equations, CircuitState start, Shunt shunt = default)
    {
        (Undetermined, Restless) = (0, null);
        double[] x = [.. start.X];
        bool[] discrete = [.. start.Discrete];
        double[] margins = new double[discrete.Length];
        int flipped = -1;
        for (int round = 0; round < MostFlipRounds; round++)
        {
            bool converged = shunt.Anchor is null
                ? Iterate(equations, x, discrete, shunt, MostIterations, SettledVolts)
                : Iterate(equations, x, discrete, shunt, PassingIterations, PassingVolts);
            context.Circuit.Margins(equations.State(x, discrete, Time), margins);
            flipped = Array.FindIndex(margins, margin => margin < 0);
            if (flipped < 0 || (!converged && round > 1))
                return converged ? new CircuitState(x, discrete) : null;
            // Flipping all at once can cycle where flipping one at a time settles.
            for (int i = flipped; i < (round < MostFlipRounds / 2 ? discrete.Length : flipped + 1); i++)
                discrete[i] ^= margins[i] < 0;
        }
        Restless = context.Circuit.DiscreteStates[flipped].Element;
        return null;
    }

    /// <summary>A solution close to the start, with its discrete states, to within so many volts; or null.</summary>
    public CircuitState? Near(Equations equations, CircuitState start, double volts, int mostIterations)
    {
        double[] x = [.. start.X];
        return Iterate(equations, x, start.Discrete, default, mostIterations, volts) ? start with { X = x } : null;
    }

    /// <summary>
    /// Lets the circuit drift towards its solution under halving shunts, without waiting for any step to converge.
    /// </summary>
    public CircuitState Drift(Equations equations, CircuitState start, double weakest = 1e-15)
    {
        double[] x = [.. start.X];
        for (double siemens = 1e-3; siemens > weakest; siemens /= 2)
            Iterate(equations, x, start.Discrete, new Shunt(siemens, [.. x]), DriftIterations, PassingVolts);
        return Array.TrueForAll(x, double.IsFinite) ? start with { X = x } : start;
    }

    /// <summary>
    /// Lets the circuit settle as it would in time, by linearly implicit steps that are as long as moves no node by much more
    /// than a stride. No update is clipped, so high gain cannot throw it off its path. The sources must already hold.
    /// </summary>
    public CircuitState? Settle(Equations equations, CircuitState start)
    {
        const int MostSteps = 800;
        const double Stride = 0.3, SlowestRate = 1e-4, FastestRate = 1e15;
        var capacitance = new PassiveCapacitance(context.Circuit);
        double[] x = [.. start.X], margins = new double[start.Discrete.Length];
        bool[] discrete = [.. start.Discrete];
        double rate = 1e9;
        for (int count = 0; count < MostSteps && rate < FastestRate; count++)
        {
            context.Circuit.Margins(equations.State(x, discrete, Time), margins);
            for (int i = 0; i < discrete.Length; i++)
                discrete[i] ^= margins[i] < 0;
            Load(equations, x, discrete, default);
            capacitance.AddTo(evaluation, rate);
            if (!TryStep())
                return null;
            double strides = 0;
            for (int i = 1; i < x.Length; i++)
            {
                if (context.Signals.IsVoltage[i])
                    strides = Math.Max(strides, Math.Abs(step[i]) / Math.Max(Stride, Math.Abs(x[i]) / 10));
            }
            if (strides > 2)
            {
                rate *= Math.Min(strides, 8);
                continue;
            }
            for (int i = 1; i < x.Length; i++)
                x[i] += step[i];
            if (rate < SlowestRate && strides * Stride < PassingVolts)
                return Solve(equations, new CircuitState(x, discrete));
            rate *= Math.Clamp(strides, 0.25, 1);
        }
        return null;
    }

    // Solves the loaded equations for the step.
    private bool TryStep()
    {
        context.CheckCancellation();
        if (!factoriser.TryFactor(factors, new Conductances(evaluation.G)))
        {
            Undetermined = factoriser.Undetermined;
            return false;
        }
        factors.Solve<RealEntry>(residual, solution);
        for (int i = 1; i < step.Length; i++)
            step[i] = solution[i].Value;
        return Array.TrueForAll(step, double.IsFinite);
    }

    private bool Iterate(Equations equations, double[] x, bool[] discrete, Shunt shunt, int mostIterations, double volts)
    {
        limiter.Reset();
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            Load(equations, x, discrete, shunt);
            if (!TryStep())
                return false;
            bool settled = true;
            for (int i = 1; i < x.Length; i++)
                settled &= Math.Abs(step[i]) <= 1e-6 * Math.Abs(x[i]) + (context.Signals.IsVoltage[i] ? volts : 1e-3 * volts);
            if (!settled && !context.IsLinear)
                limiter.Limit(x, step);
            for (int i = 1; i < x.Length; i++)
                x[i] += step[i];
            // Past its first step, a linear circuit's iterations only polish rounding.
            if (settled || (context.IsLinear && iteration == 2))
                return true;
        }
        return false;
    }

    private void Load(Equations equations, double[] x, bool[] discrete, Shunt shunt)
    {
        equations.Evaluate(x, discrete, Time, evaluation);
        void Tie(int node, double siemens, double volts)
        {
            evaluation.F[node] += siemens * (x[node] - volts);
            evaluation.G[context.Circuit.DiagonalSlots[node]] += siemens;
        }

        foreach (var (node, volts) in Held)
            Tie(node, HoldingConductance, volts);
        for (int i = 1; i < x.Length; i++)
        {
            if (shunt.Anchor is null)
                strongest[i] = Math.Max(strongest[i], Math.Abs(evaluation.G[context.Circuit.DiagonalSlots[i]]));
            // A gate behind gigaohms gets a weaker shunt, or it would move only once the amplifier had its full gain.
            double share = shunt.Anchor is not null && strongest[i] > 0 ? Math.Min(1, strongest[i] / OrdinaryConductance) : 1;
            if (shunt.Siemens > 0 && context.Signals.IsVoltage[i])
                Tie(i, share * shunt.Siemens, shunt.Anchor?[i] ?? 0);
            residual[i] = new RealEntry(-evaluation.F[i]);
        }
    }

    private readonly struct Conductances(double[] g) : ISlotValues<RealEntry>
    {
        public RealEntry this[int slot] => new(g[slot]);

        public Complex Representative(int slot) => g[slot];
    }
}
