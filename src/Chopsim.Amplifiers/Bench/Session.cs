using System.Collections.Concurrent;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench;

/// <summary>One channel of an amplifier on the bench, as a <see cref="Measurement"/> sees it, and its readings so far.</summary>
internal sealed class Session
{
    public const string NoSupply = "no supply is named with --supply or supply=", NoClock = "the circuit has no clock";

    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    public Session(Specimen specimen, int channel, FigureGroups groups, bool isSample)
    {
        (Specimen, Channel, IsSample) = (specimen, channel, isSample);
        Groups = groups == FigureGroups.None ? groups : groups | FigureGroups.Gain;
        ChoppingFrequency = specimen.Clocks.Count > 0
            ? FindChoppingFrequency()
            : Terminals.ChoppingFrequency ?? Setup.Channels[0].ChoppingFrequency ?? Bench.StatedFundamental;
        Precision = PrecisionOf(Orbit);
    }

    public Specimen Specimen { get; }

    /// <summary>Counted from 0.</summary>
    public int Channel { get; }

    public FigureGroups Groups { get; }

    /// <summary>Whether the circuit is a Monte Carlo sample, and so not symmetric.</summary>
    public bool IsSample { get; }

    /// <summary>Whether this session repeats another more finely, to decide a limit.</summary>
    public bool IsResolving => Specimen.Fineness < 1;

    public Testbench Bench => Specimen.Bench;

    public AmplifierSetup Setup => Bench.Setup;

    public Channel Terminals => Setup.Channels[Channel];

    public bool IsDifferential => Terminals.Input.Count > 1;

    /// <summary>The source that drives this channel.</summary>
    public string Input => Bench.DifferentialSource(Channel);

    public string Output => Bench.Output(Channel);

    public SteadyState Orbit => Specimen.Orbit;

    public Precision Precision { get; }

    /// <summary>Null for a circuit with no clock.</summary>
    public double? ChoppingFrequency { get; }

    /// <summary>Which harmonic of the steady state that is; zero for none.</summary>
    public int ChoppingHarmonic => (int)Math.Round((ChoppingFrequency ?? 0) / Orbit.Fundamental);

    /// <summary>The gain against frequency, for measurements that need <see cref="FigureTable.Gain"/>.</summary>
    public GainCurve Gain => field ??= new GainCurve(this);

    /// <summary>The noise against frequency, for measurements that need <see cref="FigureTable.NoiseDensity"/>.</summary>
    public NoiseCurve Noise => field ??= new NoiseCurve(this);

    public ConcurrentDictionary<FigureDefinition, Reading> Readings { get; } = [];

    /// <summary>Why the circuit is plainly not working.</summary>
    public List<string> Faults { get; } = [];

    public IEnumerable<string> Warnings => warnings;

    public Precision PrecisionOf(SteadyState orbit) => new(orbit, Specimen.Fineness, ChoppingFrequency is not null);

    /// <summary>A signal on this channel's input alone.</summary>
    public Stimulus Driving(string signal) => Channel == 0
        ? new() { Differential = signal }
        : new() { FurtherChannels = [.. Enumerable.Repeat("dc 0", Channel - 1), signal] };

    /// <summary>The magnitude of this channel's gain about another steady state, V/V.</summary>
    public double GainOf(SteadyState orbit, double frequency) => Bench.Gain(orbit, [frequency], Channel).Values[0].Magnitude;

    public void Warn(string warning)
    {
        lock (warnings)
            warnings.Add(warning);
    }

    public void Report(string step) => Bench.Simulation.Progress?.Report(
        $"{step}{(Channel > 0 ? $", channel {Channel + 1}" : "")}{(IsResolving ? ", more finely" : "")}");

    /// <summary>
    /// Moves a sweep point off a multiple of the clock. There, the slow loops' images leave notches a few hertz wide, and
    /// chopped flicker noise has no limit; neither says anything about the frequencies around it.
    /// </summary>
    public double OffClockBy(double frequency, double gap)
    {
        double multiple = Math.Round(frequency / Orbit.Fundamental) * Orbit.Fundamental;
        return ChoppingFrequency is null || multiple == 0 || Math.Abs(frequency - multiple) >= gap
            ? frequency
            : multiple + (frequency > multiple * (1 + 1e-9) ? gap : -gap);
    }

    public double OffClock(double frequency) => OffClockBy(frequency, 0.01 * Orbit.Fundamental);

    /// <summary>Where a sweep across the band starts, before it is refined.</summary>
    public double[] BandGrid() => LogLogCurve.Grid(Setup.Band.Low, Setup.Band.High, 3.5, fewest: 7);

    private double FindChoppingFrequency()
    {
        double? found = Terminals.ChoppingFrequency ?? ChoppingClock.Find(Bench.Wiring, Terminals, Specimen.Clocks, Orbit);
        if (found is not { } frequency)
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
