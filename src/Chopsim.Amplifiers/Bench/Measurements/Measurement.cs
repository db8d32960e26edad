using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>What all figures share: the driven amplifier, its steady state at rest, and the table being filled.</summary>
internal sealed class Measurement
{
    private readonly Simulator simulator;
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    public Measurement(Testbench bench, SteadyState? guess)
    {
        Bench = bench;
        Driven = bench.Drive();
        simulator = new Simulator(Driven, bench.Simulation);
        if (simulator.Clocks.FirstOrDefault(clock => Setup.Supplies.Contains(clock.Source)) is { } periodic)
        {
            throw new InputException(bench.Wiring[periodic.Source].Location,
                $"The supply '{periodic.Source}' is periodic. A supply must be a constant voltage source.");
        }
        Orbit = bench.Solve(simulator, guess);
        ChoppingFrequency = Clocks.Count > 0
            ? FindChoppingFrequency()
            : Setup.Channels[0].ChoppingFrequency ?? bench.StatedFundamental;
    }

    public Testbench Bench { get; }

    public AmplifierSetup Setup => Bench.Setup;

    public Deck Driven { get; }

    public SteadyState Orbit { get; }

    public IReadOnlyList<Clock> Clocks => simulator.Clocks;

    /// <summary>Null for a circuit with no clock.</summary>
    public double? ChoppingFrequency { get; }

    /// <summary>Which harmonic of the steady state that is; zero for none.</summary>
    public int ChoppingHarmonic => (int)Math.Round((ChoppingFrequency ?? 0) / Orbit.Fundamental);

    public FigureLog Figures { get; } = new();

    public IReadOnlyList<string> Warnings => [.. simulator.Warnings.Concat(Bench.Warnings).Concat(warnings).Distinct()];

    public void Warn(string warning)
    {
        lock (warnings)
            warnings.Add(warning);
    }

    public void Report(string step) => Bench.Simulation.Progress?.Report(step);

    /// <summary>
    /// Moves a sweep point off a multiple of the clock. There, the slow loops' images leave notches a few hertz wide, and
    /// chopped flicker noise has no limit; neither says anything about the frequencies around it.
    /// </summary>
    public double OffClock(double frequency, double? gap = null)
    {
        double multiple = Math.Round(frequency / Orbit.Fundamental) * Orbit.Fundamental;
        double distance = gap ?? 0.01 * Orbit.Fundamental;
        return ChoppingFrequency is null || multiple == 0 || Math.Abs(frequency - multiple) >= distance
            ? frequency
            : multiple + (frequency > multiple * (1 + 1e-9) ? distance : -distance);
    }

    private double FindChoppingFrequency()
    {
        Channel channel = Setup.Channels[0];
        if ((channel.ChoppingFrequency ?? ChoppingClock.Find(Bench.Wiring, channel, Clocks, Orbit)) is not { } frequency)
        {
            Warn("The deck has several clocks, and its wiring does not show which one chops the input. Ripple is read at their "
                + $"common frequency, {Brief(Orbit.Fundamental, "Hz")}; name another with --chop or chop=.");
            return Orbit.Fundamental;
        }
        double harmonic = Math.Round(frequency / Orbit.Fundamental);
        if (harmonic < 1 || Math.Abs(frequency / Orbit.Fundamental / harmonic - 1) > 1e-3)
        {
            throw new InputException($"The chopping frequency, {Brief(frequency, "Hz")}, is not a multiple of the clocks' "
                + $"common frequency, {Brief(Orbit.Fundamental, "Hz")}.");
        }
        return harmonic * Orbit.Fundamental;
    }
}
