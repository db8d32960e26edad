using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Playback.Signals;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Analyses;
using Chopsim.Analyses.Streaming;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Playback;

/// <summary>Plays a recording through an amplifier. Memory does not grow with the recording's length.</summary>
public sealed class Player
{
    private const int BandPoints = 12;
    private const double MostSegments = 1e11;

    // The linear models may err by this share of the signal, as judged from its first seconds, or of a microvolt.
    private const double ErrorShare = 1e-3, PreviewSeconds = 10, LeastSignal = 1e-6;

    private readonly Testbench bench;
    private readonly Programme programme;

    /// <summary>Checks the options against the deck and the recording; nothing is simulated yet.</summary>
    /// <exception cref="InputException">They do not fit.</exception>
    public Player(Deck deck, Recording recording, PlaybackOptions? options = null)
    {
        options ??= new PlaybackOptions();
        bench = new Testbench(deck, options.Setup, options.Simulation);
        programme = new Programme(recording, options, bench.Setup.Channels.Count);
    }

    /// <summary>The recorded channels that are played, one for each of the amplifier's first channels.</summary>
    public IReadOnlyList<RecordingChannel> Channels => programme.Channels;

    /// <summary>Output samples a second.</summary>
    public double Rate => programme.Rate;

    /// <summary>Plays from start to end.</summary>
    /// <param name="sink">Receives the output as it is made.</param>
    /// <exception cref="InputException">The recording is damaged, or the amplifier is unstable or has no gain.</exception>
    /// <exception cref="ConvergenceException">The circuit could not be solved.</exception>
    public PlaybackResult Play(PlaybackSink? sink = null)
    {
        var simulator = new Simulator(Driven(), bench.Simulation);
        double? unclocked = bench.Setup.Channels[0].ChoppingFrequency ?? 1 / programme.LongestSegment;
        double fastest = simulator.Clocks.Select(clock => clock.Frequency).DefaultIfEmpty(unclocked.Value).Min();
        if (programme.Duration * Math.Max(fastest, 1 / programme.LongestSegment) > MostSegments)
            throw new InputException(
                $"The playback would take over {MostSegments:G1} steps, which is the limit. Shorten it with --duration.");
        SteadyState rest = simulator.SteadyState(simulator.Clocks.Count == 0 ? unclocked : null);
        if (!rest.IsStable)
        {
            throw new InputException(
                $"The amplifier is unstable{(bench.Setup.Electrode is null ? "" : " behind these electrodes")}: a "
                + $"disturbance grows {rest.LargestMultiplier:G6} times in each period, so its output would not be the signal.");
        }

        (double Gain, double Frequency)[] peaks = [.. Channels.Select((_, channel) => Peak(rest, channel))];
        var stream = new StreamingSimulator(rest, new StreamOptions
        {
            Inputs =
            [
                .. Channels.Select((_, channel) => bench.DifferentialSource(channel)),
                .. programme.Disturbances.HasCommonMode ? [bench.CommonModeSource] : Array.Empty<string>(),
            ],
            Outputs = [.. Channels.Select((_, channel) => bench.Output(channel))],
            LongestSegment = programme.LongestSegment,
            GainFrequency = Math.Max(peaks[0].Frequency, Math.Sqrt(bench.Setup.Band.Low * bench.Setup.Band.High)),
            Tolerance = ErrorShare * Channels.Zip(peaks, (channel, peak) => Math.Abs(peak.Gain) * Size(channel)).Min(),
            IntegratesAll = programme.Options.IntegratesAll,
        });
        using var performance = new Performance(programme, stream, [.. peaks.Select(peak => peak.Gain)], bench.Simulation);
        PlaybackResult result = performance.Run(sink);
        IEnumerable<string> warnings = simulator.Warnings.Concat(bench.Warnings).Concat(programme.Recording.Warnings)
            .Concat(programme.Options.Motion?.Recording.Warnings ?? []).Concat(programme.Warnings).Concat(result.Warnings);
        return result with { Warnings = [.. warnings.Distinct()] };
    }

    /// <summary>
    /// Plays, and writes the output to an <c>.edf</c>, <c>.bdf</c> or <c>.csv</c> file that is whole or untouched.
    /// </summary>
    /// <exception cref="InputException">As for <see cref="Play"/>, or the file cannot be written.</exception>
    /// <exception cref="ConvergenceException">The circuit could not be solved.</exception>
    public PlaybackResult Save(string path)
    {
        PlaybackResult? result = null;
        double due = 0;
        IReadOnlyList<string> notes = RecordingWriter.Save(path, [.. Channels.Select(channel => channel.Label)], Rate, writer =>
            result = Play((time, outputs) =>
            {
                if (time - due > 0.5 / Rate)
                    writer.Skip(time - due);
                writer.Write(outputs);
                due = time + 1 / Rate;
            }), bench.Simulation.Cancellation);
        return result! with { Warnings = [.. result!.Warnings, .. notes] };
    }

    private Deck Driven()
    {
        double half = bench.Setup.ElectrodeImbalance / 2;
        return bench.Drive(bench.Setup.Electrode is { } electrode
            ? new Stimulus { Electrodes = (electrode.Scaled(1 + half), electrode.Scaled(1 - half)) }
            : null);
    }

    private (double Gain, double Frequency) Peak(SteadyState rest, int channel)
    {
        var (low, high) = bench.Setup.Band;
        double[] band = [.. Enumerable.Range(0, BandPoints).Select(i => low * Math.Pow(high / low, i / (BandPoints - 1.0)))];
        ResultVector response = rest.Ac(band, bench.DifferentialSource(channel))[bench.Output(channel)];
        int peak = Enumerable.Range(0, band.Length).MaxBy(i => response[i].Magnitude);
        // The phase is followed down to the middle of the band, where it is near 0 or 180 degrees.
        Complex middle = response[Math.Min(peak, BandPoints / 2)];
        return response[peak].Magnitude > 1e-9
            ? (Math.CopySign(response[peak].Magnitude, middle.Real), band[peak])
            : throw new InputException($"No signal reaches {bench.Output(channel)} in the band. Check the terminals.");
    }

    private double Size(RecordingChannel channel)
    {
        IEnumerable<double> preview = RecordedSignal
            .Bridged(programme.Recording, channel, programme.Options.Start, bench.Simulation.Cancellation)
            .Take((int)Math.Clamp(PreviewSeconds * channel.Rate, 2, 1e6)).Select(sample => sample.Value);
        return double.MaxNumber(LeastSignal, MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(preview));
    }
}
