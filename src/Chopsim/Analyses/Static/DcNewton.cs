using Chopsim.Devices;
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

    /// <summary>The discrete states that last would not settle, and where.</summary>
    public (int[] States, CircuitState At)? Restless { get; set; }

    public string WorstNodes => context.Signals.Worst(
        i => !double.IsFinite(evaluation.F[i]) ? double.NaN : context.Signals.IsVoltage[i] ? Math.Abs(solution[i].Value) : 0);

    public CircuitState? Solve(Equations equations, CircuitState start, Shunt shunt = default)
    {
        Undetermined = 0;
        double[] x = [.. start.X];
        bool[] discrete = [.. start.Discrete];
        double[] margins = new double[discrete.Length];
        var restless = new SortedSet<int>();
        int last = -1;
        for (int round = 0; round < MostFlipRounds; round++)
        {
            bool converged = shunt.Anchor is null
                ? Iterate(equations, x, discrete, shunt, MostIterations, SettledVolts)
                : Iterate(equations, x, discrete, shunt, PassingIterations, PassingVolts);
            context.Circuit.Margins(equations.State(x, discrete, Time), margins);
            int flipped = Array.FindIndex(margins, margin => margin < 0);
            if (flipped < 0 || (!converged && round > 1))
                return converged ? new CircuitState(x, discrete) : null;
            if (round < MostFlipRounds / 2)
            {
                for (int i = flipped; i < discrete.Length; i++)
                    discrete[i] ^= margins[i] < 0;
                continue;
            }
            // Flipping all at once can cycle where flipping each in its turn settles.
            last = Array.FindIndex(margins, last + 1, margin => margin < 0) is >= 0 and var next ? next : flipped;
            discrete[last] = !discrete[last];
            if (round >= 3 * MostFlipRounds / 4)
                restless.Add(last);
        }
        Restless = ([.. restless], new CircuitState(x, discrete));
        return null;
    }

    /// <summary>The same with no limit on what only expressions read, which may lie many decades from the start.</summary>
    public CircuitState? SolveBoldly(Equations equations, CircuitState start)
    {
        if (context.Circuit.Nonlinearities?.Contains(Nonlinearity.Expression) != true)
            return null;
        limiter.FreesExpressions = true;
        CircuitState? state = Solve(equations, start);
        limiter.FreesExpressions = false;
        return state;
    }

    /// <summary>The equations at a state, with the held nodes tied. The next call of any method overwrites them.</summary>
    public Evaluation Linearised(Equations equations, CircuitState state)
    {
        Load(equations, state.X, state.Discrete, default);
        return evaluation;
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
    /// With <paramref name="firstRate"/>, in 1/s, the first few dozen steps are no longer than its inverse.
    /// </summary>
    public CircuitState? Settle(Equations equations, CircuitState start, double firstRate = 0)
    {
        const int MostSteps = 800, FirstSteps = 40;
        const double Stride = 0.3, SlowestRate = 1e-4, FastestRate = 1e15;
        var capacitance = new PassiveCapacitance(context.Circuit);
        double[] x = [.. start.X], margins = new double[start.Discrete.Length];
        bool[] discrete = [.. start.Discrete];
        double rate = firstRate > 0 ? firstRate : 1e9;
        for (int count = 0; count < MostSteps && rate < FastestRate + 1e3 * firstRate; count++)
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
                if (limiter.Limits(i))
                    strides = Math.Max(strides, Math.Abs(step[i]) / Math.Max(Stride, Math.Abs(x[i]) / 10));
            }
            if (strides > 2)
            {
                rate *= Math.Min(strides, 8);
                continue;
            }
            for (int i = 1; i < x.Length; i++)
                x[i] += step[i];
            if (rate < SlowestRate && (firstRate == 0 || count > FirstSteps) && strides * Stride < PassingVolts)
                return Solve(equations, new CircuitState(x, discrete));
            rate = Math.Max(rate * Math.Clamp(strides, 0.25, 1), count < FirstSteps ? firstRate : 0);
        }
        return null;
    }

    // Solves the loaded equations for the step.
    private bool TryStep()
    {
        context.CheckCancellation();
        if (!factoriser.TryFactor(factors, new RealSlots(evaluation.G)))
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
            // Past its first step, a linear circuit's iterations only polish rounding, unless a floor() changes stairs.
            if (settled || (context.IsLinear && iteration == 2 && (discrete.Length == 0 || IsSmall(x))))
                return true;
        }
        return false;
    }

    private bool IsSmall(double[] x) => step.Max(Math.Abs) <= 1e-4 * x.Max(Math.Abs);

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
}
