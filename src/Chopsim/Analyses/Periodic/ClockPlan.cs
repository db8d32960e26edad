using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Devices.Waveforms;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic;

/// <summary>The period of a steady state, and the sources as they run in it.</summary>
internal sealed class ClockPlan
{
    /// <summary>The most cycles of any one clock in a period.</summary>
    public const int MostCycles = 4096;

    // A source with more corners is a recorded signal and no part of a power-up.
    private const int MostStartUpCorners = 16;

    // Periods are often written rounded, as 333.33u.
    private const double RoundedPeriod = 5e-5;

    // A pulse with no rise time gets this fraction of the shortest clock period, having no .tran step to take.
    private const double DefaultEdgeFraction = 1e-6;

    private ClockPlan(double period, double defaultEdge, Excitation excitation) =>
        (Period, DefaultEdge, Excitation) = (period, defaultEdge, excitation);

    public double Period { get; }

    public double DefaultEdge { get; }

    public Excitation Excitation { get; }

    /// <summary>The course of each source that acts once and is then held, by the source's name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<(double Time, double Value)>> StartUps { get; private init; } =
        new Dictionary<string, IReadOnlyList<(double, double)>>();

    /// <summary>The shortest clock period, or the whole period where there is no clock.</summary>
    public double ShortestCycle => DefaultEdge / DefaultEdgeFraction;

    public static IReadOnlyList<Clock> Clocks(Circuit circuit) =>
        [.. Periods(circuit).Select(clock => new Clock(clock.Source.Name, Tidy(1 / clock.Period)))];

    public static ClockPlan For(SimulationContext context, double? fundamental)
    {
        if (fundamental is { } given && !(given > 0 && double.IsFinite(given)))
            throw new InputException("The fundamental frequency must be above zero.");
        var clocks = Periods(context.Circuit);
        if (fundamental is null && clocks.Length == 0)
            throw new InputException(
                "No source is periodic, so there is no clock to find a steady state for. Add one, or give fund= on .pss.");
        double period = 1 / fundamental ?? CommonPeriod(clocks);
        foreach (var (source, own) in clocks)
            CheckFits(context, source, own, period);
        double edge = DefaultEdgeFraction * clocks.Select(clock => clock.Period).Append(period).Min();
        SourceWaveform[] resets = Resets(context.Circuit);
        foreach (SourceWaveform reset in resets)
        {
            context.Warn($"{reset.Source.Location}: '{reset.Source.Name}' repeats only every "
                + $"{Engineering.Brief(reset.Period!.Value, "s")}, so it is taken for a reset or an enable: it acts once, "
                + $"and the steady state holds it at {reset.StartUp[^1].Value:G6}.");
        }
        Waveform? Held(IndependentSource source) => Array.Find(resets, reset => reset.Source.Name == source.Name) is { } found
            ? PiecewiseLinear.Constant(found.StartUp[^1].Value)
            : Settled(context, source, edge, period);
        return new ClockPlan(period, edge, new Excitation(context.Circuit, Held))
        {
            StartUps = Waveforms(context.Circuit).Where(each => each.Period is null && each.StartUp[^1].Value == FinalLevel(each))
                .Concat(resets)
                .Where(each => each.StartUp.Count <= MostStartUpCorners
                && each.StartUp.DistinctBy(point => point.Value).Count() > 1)
                .ToDictionary(each => each.Source.Name, each => each.StartUp),
        };

        double? FinalLevel(SourceWaveform each) =>
            context.Circuit.Sources.FirstOrDefault(source => source.Name == each.Source.Name)
            ?.Waveform?.Invoke(edge, period).Settled()?.At(0);
    }

    public ClockPlan Times(int multiple) => new(Period * multiple, DefaultEdge, Excitation) { StartUps = StartUps };

    /// <summary>
    /// The long stretches without a corner, longest first, each by a time late in it, when fast transients have died.
    /// </summary>
    public IEnumerable<(double Time, double Length)> QuietStretches()
    {
        var stretches = new List<(double Time, double Length)>();
        double first = Excitation.NextCorner(0);
        for (double corner = first, next; corner < first + Period * (1 - 1e-9); corner = next)
        {
            next = Excitation.NextCorner(corner + 1e-13 * Period);
            if (double.IsFinite(next))
                stretches.Add(((corner + 0.618 * (next - corner)) % Period, next - corner));
        }
        if (stretches.Count == 0)
            return double.IsFinite(Excitation.LongestStep)
                ? [(0.0618 * Period, Period / 2), (0.5618 * Period, Period / 2)]
                : [(0.0618 * Period, Period)];
        double longest = stretches.Max(stretch => stretch.Length);
        return stretches
            .Where(stretch => stretch.Length > longest / 100)
            .OrderByDescending(stretch => Math.Round(stretch.Length / longest, 3));
    }

    /// <summary>Takes the rounding of a reciprocal off a frequency.</summary>
    public static double Tidy(double frequency) =>
        double.Parse($"{frequency:G13}", System.Globalization.CultureInfo.InvariantCulture);

    private static (IndependentSource Source, double Period)[] Periods(Circuit circuit) =>
        [.. circuit.Sources.ExceptBy(Resets(circuit).Select(reset => reset.Source.Name), source => source.Name)
            .Select(source => (source, period: source.Waveform?.Invoke(1e-15, 1).Period ?? 0)).Where(clock => clock.period > 0)];

    private static IReadOnlyList<SourceWaveform> Waveforms(Circuit circuit) => SourceWaveform.In(
        circuit.Netlist.Elements.Where(element => element.Source?.Shape is not null).Select(element => new DeckElement(element)));

    /// <summary>The pulses that repeat too seldom to be among the clocks, and have the shape of a reset or an enable.</summary>
    private static SourceWaveform[] Resets(Circuit circuit)
    {
        IReadOnlyList<SourceWaveform> all = Waveforms(circuit);
        double? longestClock = (MostCycles + 0.5) * all.Min(each => each.Period);
        return [.. all.Where(each => each.Period > longestClock && each.MayActOnce(all))];
    }

    private static double CommonPeriod((IndependentSource Source, double Period)[] clocks)
    {
        var (slowest, longest) = clocks.MaxBy(clock => clock.Period);
        double shortest = clocks.Min(clock => clock.Period);
        for (int multiple = 1; multiple * longest < (MostCycles + 0.5) * shortest; multiple++)
        {
            // Given enough cycles any two periods nearly agree, so the rounding allowed shrinks as they are added.
            if (clocks.All(clock => Misfit(clock.Period, multiple * longest) <= RoundedPeriod / multiple))
                return multiple * longest;
        }
        var (odd, oddPeriod) = clocks.FirstOrDefault(
            clock => Misfit(clock.Period, longest) > RoundedPeriod, clocks.MinBy(clock => clock.Period));
        throw new InputException(
            slowest.Location,
            $"'{slowest.Name}' ({Engineering.Format(1 / longest, "Hz", 6)}) and '{odd.Name}' "
            + $"({Engineering.Format(1 / oddPeriod, "Hz", 6)}) have no common period within {MostCycles} cycles. "
            + "If one is the signal, make it a DC source: .pac gives the response to it. "
            + "If one is a reset or an enable, leave out its period.");
    }

    private static double Misfit(double own, double period) => Math.Abs(Math.Round(period / own) * own / period - 1);

    private static void CheckFits(SimulationContext context, IndependentSource source, double own, double period)
    {
        double misfit = Misfit(own, period);
        string rates = $"'{source.Name}' repeats at {Engineering.Format(1 / own, "Hz", 7)}";
        string fundamental = $"the fundamental, {Engineering.Format(1 / period, "Hz", 7)}";
        if (misfit > RoundedPeriod)
            throw new InputException(source.Location, $"{rates}, which is not a multiple of {fundamental}.");
        if (period / own > MostCycles + 0.5)
            throw new InputException(source.Location, $"{rates}, over {MostCycles} times {fundamental}; that is the limit.");
        if (misfit > 1e-7)
            context.Warn($"{source.Location}: {rates}, and is taken as an exact multiple of {fundamental}.");
    }

    private static Waveform? Settled(SimulationContext context, IndependentSource source, double edge, double period)
    {
        if (source.Waveform?.Invoke(edge, period) is not { } waveform)
            return null;
        Waveform settled = waveform.Settled()
            ?? throw new InputException(
                source.Location, $"'{source.Name}' neither repeats nor settles, so there is no steady state.");
        // A waveform that is over by time zero has lost nothing.
        if (waveform.Period is null && double.IsFinite(Math.Min(waveform.NextCorner(0), waveform.LongestStep))
            && waveform != settled)
        {
            context.Warn($"{source.Location}: '{source.Name}' is not periodic; "
                + $"the steady state holds it at its final value, {settled.At(0):G6}.");
        }
        return settled;
    }
}
