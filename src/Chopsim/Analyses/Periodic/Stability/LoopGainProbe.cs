using System.Numerics;
using Chopsim.Analyses.Periodic.SmallSignals;
using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Periodic.Stability;

/// <summary>
/// Measures a loop's gain without opening it, by injecting a voltage and then a current at a zero-volt source (Tian,
/// Visvanathan, Hantgan and Kundert's two-port return ratio, which is the same whichever way the probe points). A pair
/// of probes is driven in opposition for a differential loop and together for a common-mode one.
/// </summary>
internal sealed class LoopGainProbe
{
    private readonly (int Node, int Branch, double Sign)[] probes;
    private readonly SmallSignalGrid grid;

    public LoopGainProbe(SimulationContext context, SmallSignalGrid grid, IReadOnlyList<string> names, bool commonMode)
    {
        if (names.Count is not (1 or 2) || names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Count)
            throw new InputException("A loop is marked by one voltage source, or by two for a differential circuit.");
        this.grid = grid;
        probes = [.. names.Select((name, i) =>
        {
            IndependentSource source = context.Signals.Source(name);
            FlatElement element = context.Circuit.Netlist.Elements.First(each => each.Name == source.Name);
            if (element.Kind != 'v' || element.Nodes.Contains("0"))
                throw new InputException(
                    $"'{source.Name}' cannot mark a loop: that takes a voltage source in series with a signal wire.");
            return (context.Signals.Find($"v({element.Nodes[0]})").Plus, source.Minus, i == 0 || commonMode ? 1.0 : -1.0);
        })];
    }

    /// <summary>
    /// The loop gain T at each frequency; negative feedback is positive, and 1 + T = 0 is the edge of stability.
    /// </summary>
    public Complex[] Measure(IReadOnlyList<double> frequencies)
    {
        var (seriesVoltage, seriesCurrent) =
            Respond([.. probes.Select(probe => new Term(probe.Branch, -probe.Sign))], frequencies);
        var (shuntVoltage, shuntCurrent) = Respond([.. probes.Select(probe => new Term(probe.Node, -probe.Sign))], frequencies);
        // With the two sides' admittances as fractions of their total, 1 / (1 + T) is the sum of the two self terms.
        return [.. frequencies.Select((_, i) =>
        {
            Complex farSide = shuntCurrent[i] * seriesVoltage[i] - seriesCurrent[i] * shuntVoltage[i];
            return 1 / (1 - shuntCurrent[i] - seriesVoltage[i] + 2 * farSide) - 1;
        })];
    }

    private (Complex[] Voltage, Complex[] Current) Respond(Term[] injection, IReadOnlyList<double> frequencies)
    {
        var forcing = new Forcing(injection, IsAdjoint: false);
        Signal[] signals = [.. probes.SelectMany(probe => new Signal[] { new("", probe.Node, 0), new("", probe.Branch, 0) })];
        Orbit resolved = grid.For(forcing, frequencies, withNoise: false);
        Complex[][] values = PeriodicResponse.Sweep(resolved, forcing, frequencies, signals, [0])[0];
        Complex[] Mode(int offset) => [.. frequencies.Select((_, point) =>
            probes.Index().Aggregate(
                Complex.Zero, (sum, probe) => sum + probe.Item.Sign * values[2 * probe.Index + offset][point])
            / probes.Length)];
        return (Mode(0), Mode(1));
    }
}
