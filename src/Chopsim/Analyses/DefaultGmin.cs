using System.Numerics;
using Chopsim.Analyses.Static;
using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>
/// ngspice puts 1e-12 S across every junction unless the deck says otherwise, and Chopsim does not. This warns where that
/// would change a result. Of the nodes it judges those outside subcircuits, since an idle node in a cell is no result.
/// </summary>
internal static class DefaultGmin
{
    public const double Siemens = 1e-12;

    /// <summary>The least relative change that counts.</summary>
    public const double Share = 0.01;

    /// <summary>Smaller changes do not count: in volts, and as a share of the largest current.</summary>
    public const double LeastVolts = 1e-3, LeastCurrentShare = 1e-5;

    private const string Subject = "ngspice's default gmin";

    /// <summary>Whether the deck has junctions and sets no gmin, and nothing has been said yet.</summary>
    public static bool IsOpen(SimulationContext context) => !context.Circuit.Netlist.Options.ContainsKey("gmin")
        && context.Circuit.Nonlinearities?.Contains(Nonlinearity.Semiconductor) == true
        && !context.Warnings.Any(warning => warning.StartsWith(Subject, StringComparison.Ordinal));

    public static bool IsJudged(Unknown unknown) =>
        unknown.Kind is UnknownKind.Node or UnknownKind.Branch && !unknown.Name.Contains('.');

    public static void Warn(SimulationContext context, string what) => context.Warn(
        $"{Subject}, 1e-12 S across every junction, would change {what}. Chopsim leaves it out, since silicon has none. "
        + "'.options gmin=1e-12' gives ngspice's result, and 'gmin=0' ends this warning.");

    /// <summary>Warns if any unknown that is judged has a score above one.</summary>
    public static void Warn(SimulationContext context, Func<int, double> score)
    {
        double Judged(int i) => IsJudged(context.Circuit.Unknowns[i]) && score(i) is > 1 and var value ? value : 0;
        if (Enumerable.Range(1, context.Circuit.Size - 1).Any(i => Judged(i) > 0))
            Warn(context, context.Signals.Worst(Judged));
    }

    /// <summary>The operating point that ngspice would have, or null where there is no need or no way to know it.</summary>
    public static OperatingPoint? Shunted(OperatingPoint point, DcNewton? newton = null)
    {
        if (point.Equations.Gmin >= Siemens || !IsOpen(point.Equations.Context))
            return null;
        Equations shunted = point.Equations with { Gmin = Siemens };
        return (newton ?? new DcNewton(shunted.Context)).Solve(shunted, point.State) is { } state ? new(shunted, state) : null;
    }

    public static void CheckLevels(OperatingPoint point, DcNewton? newton = null)
    {
        if (Shunted(point, newton) is not { State.X: var other })
            return;
        double[] x = point.State.X;
        bool[] isVoltage = point.Equations.Context.Signals.IsVoltage;
        double leastAmps = LeastCurrentShare * x.Where((_, i) => !isVoltage[i]).DefaultIfEmpty().Max(Math.Abs) + 1e-18;
        Warn(point.Equations.Context,
            i => Math.Abs(other[i] - x[i]) / (Share * Math.Abs(x[i]) + (isVoltage[i] ? LeastVolts : leastAmps)));
    }

    /// <summary>Compares two small-signal solutions: their voltages, and the currents of the sources that drive them.</summary>
    public static void CheckResponse(SimulationContext context, Term[] drive, Complex[] x, Complex[] other)
    {
        bool[] isVoltage = context.Signals.IsVoltage;
        double least = 1e-4 * x.Where((_, i) => isVoltage[i]).Max(volts => volts.Magnitude);
        Warn(context, i => isVoltage[i] || drive.Any(term => term.Index == i)
            ? (other[i] - x[i]).Magnitude / (Share * x[i].Magnitude + (isVoltage[i] ? least : 1e-14 * least)) : 0);
    }
}
