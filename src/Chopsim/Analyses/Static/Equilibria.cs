using System.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Static;

/// <summary>Newton's method finds unstable equilibria as readily as stable ones. This tells them apart.</summary>
internal sealed class Equilibria(SimulationContext context, DcNewton newton)
{
    private const int MostEscapes = 8;
    private const double Nudge = 1e-3, SameVolts = 1e-4, NearHint = 0.1;

    // An expression with high gain and no capacitance runs away far faster than any transistor.
    private const double FastestRunaway = 1e18, FastestOscillation = 1e12;

    // A quasi-static transistor's one-way capacitances give growing modes of their own above this rate.
    private const double FastestTrusted = 1e9;

    private readonly NaturalModes modes = new(context);

    /// <summary>
    /// The equilibrium that the circuit falls to from a balance point, such as a flip-flop's, on the side of the hints.
    /// A state that is no balance point, or that the hints ask for, stays.
    /// </summary>
    public CircuitState Stable(Equations equations, CircuitState state, HeldNode[] hints)
    {
        string? left = null;
        for (int escape = 0; escape < MostEscapes && Runaway(equations, state) is { } mode; escape++)
        {
            HeldNode[] involved = [.. hints.Where(hint => mode.Shape[hint.Node].Magnitude > 1e-3)];
            if (involved.Length > 0 && involved.All(hint => Math.Abs(hint.Volts - state.X[hint.Node]) < NearHint))
                break;
            double side = involved.Sum(hint => (hint.Volts - state.X[hint.Node]) * mode.Shape[hint.Node].Real) < 0 ? -1 : 1;
            if ((Fall(equations, state, mode, side) ?? Fall(equations, state, mode, -side)) is not { } fallen)
                break;
            (state, left) = (fallen, left ?? (involved.Length > 0 ? null : Nodes(mode)));
        }
        if (left is not null)
        {
            context.Warn($"The circuit has several operating points, and a stable one was taken: positive feedback drives {left} "
                + "off the balance point. An .ic or .nodeset there chooses another.");
        }
        return state;
    }

    public void WarnIfUnstable(OperatingPoint point)
    {
        if (!context.Circuit.HasGain)
            return;
        Evaluation linear = point.Equations.Evaluate(point.State, newton.Time);
        bool IsReal(Complex rate) => Mode.Grows(rate) && (context.IsLinear || Mode.IsComplex(rate) || rate.Real < FastestTrusted);
        if ((modes.Find(linear.G, linear.C, IsReal, FastestOscillation).FirstOrDefault()
            ?? Runaway(point.Equations, point.State)) is not { } mode)
        {
            return;
        }
        string how = mode.Oscillates
            ? $"an oscillation of {Engineering.Format(Math.Abs(mode.Rate.Imaginary) / (2 * Math.PI), "Hz", 3)} grows"
            : "a disturbance grows";
        context.Warn($"The operating point is unstable: {how} at {Nodes(mode)}, so the real circuit would not rest there.");
    }

    // Whether a real mode grows hardly depends on the capacitances, so those of settling serve, which every node has.
    private Mode? Runaway(Equations equations, CircuitState state)
    {
        if (context.IsLinear || !context.Circuit.HasGain)
            return null;
        Evaluation linear = newton.Linearised(equations, state);
        double[] g = [.. linear.G];
        Array.Clear(linear.G);
        new PassiveCapacitance(context.Circuit).AddTo(linear, 1);
        return modes.Find(g, linear.G, rate => Mode.Grows(rate) && !Mode.IsComplex(rate), FastestRunaway).FirstOrDefault();
    }

    private CircuitState? Fall(Equations equations, CircuitState state, Mode mode, double side)
    {
        CircuitState nudged = state with { X = [.. state.X.Select((x, i) => x + side * Nudge * mode.Shape[i].Real)] };
        // An implicit step at twice the mode's rate doubles it; a longer one would lead back to the balance.
        CircuitState? fallen = newton.Settle(equations, nudged, firstRate: 2 * mode.Rate.Real);
        bool HasMoved(double x, int i) => context.Signals.IsVoltage[i] && Math.Abs(x - state.X[i]) > SameVolts;
        return fallen is not null && fallen.X.Where(HasMoved).Any() ? fallen : null;
    }

    private string Nodes(Mode mode) =>
        context.Signals.Worst(i => context.Signals.IsVoltage[i] && mode.Shape[i].Magnitude > 0.05 ? mode.Shape[i].Magnitude : 0);
}
