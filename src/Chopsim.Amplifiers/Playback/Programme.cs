using Chopsim.Amplifiers.Playback.Signals;
using Chopsim.Amplifiers.Recordings;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Playback;

/// <summary>A playback's checked options, with the channels, length and rate that follow from them.</summary>
internal sealed class Programme
{
    private const int MostOversampling = 64;
    private const double MostVolts = 1e3;

    // The share of the output rate that a tone may have and still be sampled without an image.
    private const double UsableBand = 0.44;

    private readonly List<string> warnings = [];

    public Programme(Recording recording, PlaybackOptions options, int amplifierChannels)
    {
        (Recording, Options, Disturbances) = (recording, options, new Disturbances(options));
        Check(options);
        Channels = Choose(amplifierChannels);
        if (options.Start >= recording.Duration)
            throw new InputException(
                $"{recording.Name}: the start, {options.Start:G6} s, is past its end at {recording.Duration:G6} s.");
        double remaining = recording.Duration - options.Start, fastest = Channels.Max(channel => channel.Rate);
        if (options.Duration > remaining + 1 / fastest)
            warnings.Add($"{recording.Name}: only {remaining:G6} s remain to be played.");
        double forMains = Math.Ceiling((options.Mains?.Frequency ?? 0) / (UsableBand * fastest));
        double factor = options.Oversampling ?? Math.Clamp(forMains, 1, MostOversampling);
        Rate = factor * fastest;
        Samples = (long)factor * Math.Max(1, (long)Math.Round(Math.Min(options.Duration ?? remaining, remaining) * fastest));
        if (factor < forMains)
            warnings.Add($"At {Brief(Rate, "Hz")} the output cannot hold the mains: it is filtered out or aliased.");
        NoteUnusedParts();
    }

    public Recording Recording { get; }

    public PlaybackOptions Options { get; }

    public Disturbances Disturbances { get; }

    public IReadOnlyList<RecordingChannel> Channels { get; }

    public double Rate { get; }

    public long Samples { get; }

    public double Duration => Samples / Rate;

    /// <summary>Six segments to a sample keep the images of the straight lines between knots below 0.1 % of the signal.</summary>
    public double LongestSegment =>
        1 / Math.Max(6 * Math.Max(Rate, Options.Motion?.Channel.Rate ?? 0), 16 * Disturbances.Fastest);

    public IReadOnlyList<string> Warnings => warnings;

    private static void Check(PlaybackOptions options)
    {
        static void Require(bool holds, string rule)
        {
            if (!holds)
                throw new InputException(rule);
        }

        Require(options.Start >= 0, "The start cannot be negative.");
        Require(options.Duration is null or > 0, "The duration must be above zero.");
        Require(options.Oversampling is null or (>= 1 and <= MostOversampling), $"Oversampling is from 1 to {MostOversampling}.");
        Require(options.Steps.All(step => step.Time >= 0 && step.Decay > 0),
            "A step needs a time from zero on, and a decay above zero.");
        Require(options.Artefacts.All(each => each.Time >= 0 && each.Duration > 0 && each.Frequency >= 0),
            "An artefact needs a time from zero on, a length above zero and no negative frequency.");
        Require(options.Mains is null or { Frequency: > 0 and <= 1e3 },
            "The mains frequency is above zero and at most 1 kHz; 50 or 60 is usual.");
        Require(double.IsFinite(options.Motion?.Scale ?? 0), "The scale of the motion noise must be a number.");
        double[] levels =
        [
            options.Offset, options.Drift, options.Mains?.CommonMode ?? 0, options.Mains?.Differential ?? 0,
            .. options.Steps.Select(step => step.Volts), .. options.Artefacts.Select(artefact => artefact.Volts),
        ];
        Require(levels.All(level => Math.Abs(level) <= MostVolts),
            "Offsets, steps, mains and artefacts are in volts, and at most 1 kV: write 50m.");
        if (options.Motion is { } motion)
            RequireVoltage(motion.Recording, motion.Channel);
    }

    private static void RequireVoltage(Recording recording, RecordingChannel channel)
    {
        if (!channel.IsVoltage)
        {
            throw new InputException($"{recording.Name}: '{channel.Label}' is not a voltage"
                + (channel.Unit.Length > 0 ? $": its unit is '{channel.Unit}'." : ". Give its unit with --unit."));
        }
    }

    private RecordingChannel[] Choose(int most)
    {
        RecordingChannel[] voltages = [.. Recording.Channels.Where(channel => channel.IsVoltage)
            .DefaultIfEmpty(Recording.Channels[0])];
        RecordingChannel[] chosen = [.. Options.Channels ?? voltages.Take(most)];
        if (chosen.Length == 0 || chosen.Length > most)
            throw new InputException(
                $"The amplifier has {most} channel{(most == 1 ? "" : "s")}, and {chosen.Length} were chosen to play.");
        Array.ForEach(chosen, channel => RequireVoltage(Recording, channel));
        if (chosen.Length < most)
            warnings.Add($"The amplifier has {most} channels, and {chosen.Length} of them play; the other inputs stay at zero.");
        return chosen;
    }

    private void NoteUnusedParts()
    {
        int late = Options.Steps.Count(step => step.Time >= Duration)
            + Options.Artefacts.Count(artefact => artefact.Time >= Duration);
        if (late > 0)
            warnings.Add($"{late} of the steps and artefacts begin after the playback ends, at {Duration:G6} s.");
        if (Options.Motion?.Recording is not { } motion)
            return;
        if (motion.Duration < Duration - 1 / Rate)
            warnings.Add($"{motion.Name}: the motion noise ends after {motion.Duration:G6} s, and holds its last value.");
    }
}
