using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>
/// Sorts a deck's waveforms into clocks and sources that act once: resets, enables, and the ramps of supplies and biases.
/// Those are moved to before time zero, so that they have done their work when any measurement starts.
/// </summary>
internal sealed class StartUpSources
{
    /// <summary>
    /// How many times slower than the fastest clock a pulse must be to be no clock, inside the band and above it.
    /// </summary>
    private const double SlowInBand = 100, SlowAboveBand = 512;

    /// <summary>With no clock beside it, only a pulse this slow may be a reset, Hz.</summary>
    private const double FastestLoneReset = 10;

    private const double HighestClock = 1e12;

    private readonly AmplifierSetup setup;
    private readonly double? statedFundamental;
    private readonly bool statesAClock;
    private readonly SourceWaveform[] kept;

    /// <param name="deck">The amplifier with its own input sources.</param>
    /// <param name="setup">With its names checked.</param>
    /// <param name="replaced">The sources that the bench takes out.</param>
    /// <param name="statedFundamental">From the deck's <c>.pss</c> card.</param>
    public StartUpSources(Deck deck, AmplifierSetup setup, IReadOnlyList<string> replaced, double? statedFundamental)
    {
        (this.setup, this.statedFundamental) = (setup, statedFundamental);
        statesAClock = deck.Cards("pss").Count > 0 || setup.Channels.Any(channel => channel.ChoppingFrequency is not null);
        IReadOnlyList<SourceWaveform> all = SourceWaveform.In(deck);
        kept = [.. all.Where(waveform => !replaced.Contains(waveform.Source.Name))];
        SourceWaveform[] once = [.. kept.Where(ActsOnce)], clocks = [.. kept.Except(once).Where(each => each.Period is not null)];
        CheckClocks(clocks);

        // Whole periods keep each edge's place in the clock's cycle.
        double period = clocks.Select(clock => clock.Period!.Value).DefaultIfEmpty(1e-6).Max();
        double shift = period * (1 + Math.Ceiling(once.Select(each => each.StartUp[^1].Time).Append(0).Max() / period));
        foreach (SourceWaveform waveform in once)
        {
            deck = waveform.Replace(deck, [.. waveform.StartUp.Select(point => (point.Time - shift, point.Value))]);
            Describe(waveform);
        }
        foreach (SourceWaveform input in all.Except(kept))
        {
            double level = input.IsVerySlow ? input.StartUp[^1].Value : input.Level;
            deck = input.Source.Value == level ? deck : deck.WithValue(input.Source.Name, level);
            if (input.Source.Value is { } stated and not 0 && stated != level && setup.CommonModeLevel is null)
            {
                Warnings.Add($"'{input.Source.Name}' has a DC value of {Amount(input, stated)}, but its waveform lies at "
                    + $"{Amount(input, level)}. The bench follows the waveform; --common-mode sets the inputs' level.");
            }
        }
        Deck = deck;
    }

    /// <summary>The deck with those sources moved, and with every source but the clocks at its working level for DC.</summary>
    public Deck Deck { get; }

    public List<string> Warnings { get; } = [];

    private static string Amount(SourceWaveform waveform, double value) => Brief(value, waveform.Source.Kind == 'v' ? "V" : "A");

    private bool ActsOnce(SourceWaveform waveform)
    {
        // With no frequency, a sine takes its period from the analysis.
        if (waveform.Source.Shape == "sin" && waveform.Source.ShapeArguments[1] != 0)
            return false;
        if (waveform.Period is not { } period)
            return true;
        double fastest = kept.Max(other => other == waveform ? null : 1 / other.Period) ?? 0, own = 1 / period;
        if (setup.Supplies.Contains(waveform.Source.Name))
            return own <= setup.Band.High || own * SlowInBand <= fastest || (fastest == 0 && !statesAClock);
        if (own >= 0.999 * statedFundamental
            || setup.Channels.Any(channel => Math.Abs(period * channel.ChoppingFrequency - 1 ?? 1) < 1e-3)
            || !waveform.MayActOnce(kept))
        {
            return false;
        }
        if (fastest > Math.Max(setup.Band.Low, FastestLoneReset))
            return fastest / own >= (own <= setup.Band.High ? SlowInBand : SlowAboveBand);
        // Two opposite pulses that start at time zero are the phases of a slow chopper.
        return !statesAClock && own <= FastestLoneReset && (waveform.ActsEarly || kept.All(Rises));

        static bool Rises(SourceWaveform each) => Math.Abs(each.StartUp[^1].Value) >= Math.Abs(each.StartUp[0].Value);
    }

    private void CheckClocks(SourceWaveform[] clocks)
    {
        SourceWaveform? fastest = clocks.Where(clock => !setup.Supplies.Contains(clock.Source.Name)).MinBy(clock => clock.Period);
        if (1 / fastest?.Period is { } rate && (rate < setup.Band.Low || rate > HighestClock))
        {
            throw new InputException(fastest!.Source.Location, $"The clock '{fastest.Source.Name}' runs at {Brief(rate, "Hz")}, "
                + (rate > HighestClock ? "above the limit of 1 THz."
                    : $"below the band, which starts at {Brief(setup.Band.Low, "Hz")}. Raise the clock or lower the band. "
                        + "If it is a reset or an enable, leave out its period."));
        }
        foreach (double chop in setup.Channels.Select(channel => channel.ChoppingFrequency).OfType<double>())
        {
            // Logic can double a clock, but it does not multiply it by much.
            const int MostMultiplication = 64;
            if (chop < setup.Band.Low || chop * fastest?.Period > MostMultiplication)
            {
                throw new InputException($"The chopping frequency (--chop, or chop= on the card) is {Brief(chop, "Hz")}, "
                    + (chop < setup.Band.Low ? $"below the band, which starts at {Brief(setup.Band.Low, "Hz")}."
                        : $"far above the deck's fastest clock, {Brief(1 / fastest!.Period!.Value, "Hz")}."));
            }
        }
    }

    private void Describe(SourceWaveform waveform)
    {
        string name = waveform.Source.Name, level = Amount(waveform, waveform.StartUp[^1].Value);
        if (waveform.Period is { } period)
        {
            Warnings.Add($"'{name}' repeats only every {Brief(period, "s")}, so it is taken for a reset, an enable or a ramp: "
                + $"it acts once and stays at {level}."
                + (setup.Supplies.Contains(name) ? "" : $" If it is a clock, add '.pss fund={1 / period:G6}' to the deck."));
        }
        else if (waveform.StartUp.DistinctBy(point => point.Value).Count() > 1)
            Warnings.Add($"'{name}' is not periodic: it acts once, and the bench measures with it at {level}.");
    }
}
