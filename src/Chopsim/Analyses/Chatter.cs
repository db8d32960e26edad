using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>
/// Collects the comparisons that undo their own switching. Such a circuit slides along the threshold, with the comparison
/// true for a share of the time. A narrow ramp in place of the jump gives that share, so the circuit is built again with one.
/// </summary>
internal sealed class Chatter(Circuit circuit)
{
    private const double Widening = 100;
    private const int MostWidenings = 2, Samples = 16;

    private readonly Dictionary<Jump, Ramp> found = [];

    public bool HasNews => found.Count > 0;

    /// <summary>What a microvolt on each control, or a picoampere, does to a discrete state's margin.</summary>
    public static double Width(Equations equations, CircuitState state, double time, int index)
    {
        double[] x = [.. state.X], margins = new double[state.Discrete.Length];
        double Margin()
        {
            equations.Circuit.Margins(equations.State(x, state.Discrete, time), margins);
            return margins[index];
        }

        double centre = Margin(), width = 0;
        foreach (int control in equations.Circuit.DiscreteStates[index].Controls.Where(control => control != 0))
        {
            double step = equations.Circuit.Unknowns[control].IsVoltage
                ? 1e-6 + 1e-9 * Math.Abs(x[control]) : 1e-12 + 1e-6 * Math.Abs(x[control]);
            // A margin that is flat there has only its rounding to pass, which takes several samples to see.
            double largest = 1e-6 * step;
            for (int k = 1; k <= Samples; k++)
            {
                x[control] = state.X[control] + step * k / Samples;
                largest = Math.Max(largest, Math.Abs(Margin() - centre));
            }
            (x[control], width) = (state.X[control], width + largest);
        }
        return width;
    }

    /// <summary>Notes a chattering discrete state; returns false if no ramp can help it.</summary>
    public bool Report(Equations equations, CircuitState state, double time, int index)
    {
        if (circuit.DiscreteStates[index].Jump is not { } jump)
            return false;
        Ramp ramp = circuit.Ramps.TryGetValue(jump, out Ramp old)
            ? new Ramp(old.Width * Widening, old.Widenings + 1)
            : new Ramp(Width(equations, state, time, index), 0);
        if (ramp.Widenings > MostWidenings || !(ramp.Width > 0 && double.IsFinite(ramp.Width)))
            return false;
        lock (found)
            found[jump] = ramp;
        return true;
    }

    public void Include(Chatter other)
    {
        foreach (var (jump, ramp) in other.found)
            found[jump] = ramp;
    }

    /// <summary>The same simulation, with a ramp for each comparison that has chattered.</summary>
    public SimulationContext Mended(SimulationContext context)
    {
        var ramps = found.Concat(circuit.Ramps).DistinctBy(each => each.Key).ToDictionary();
        var mended = new SimulationContext(CircuitCompiler.Compile(circuit.Netlist, ramps), context.Options, context.Warnings);
        foreach (Jump jump in found.Keys)
        {
            mended.Warn($"{circuit.Netlist.Elements.First(element => element.Name == jump.Element).Location}: '{jump.Element}' "
                + "switches back and forth at its threshold, so it is held there, with the mean of its two states.");
        }
        return mended;
    }
}
