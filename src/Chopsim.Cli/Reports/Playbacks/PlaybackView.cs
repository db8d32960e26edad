using System.Text.Json;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Playback;
using Chopsim.Amplifiers.Recordings;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Playbacks;

/// <summary>A playback in words and rows, which the terminal and the page share, and as JSON.</summary>
internal sealed record PlaybackView(string Amplifier, Recording Recording, PlaybackOptions Options, PlaybackResult Result)
{
    private const int MostTerminalRows = 12;

    public static IReadOnlyList<string> ChannelHeadings { get; } =
        ["Channel", "Gain", "Input", "Output", "Error", "Noise", "SNR", "Saturated"];

    public static IReadOnlyList<string> SpanHeadings { get; } = ["Range", "From", "To", "Clock periods", "Stepped", "Integrated"];

    public static IReadOnlyList<string> SaturationHeadings { get; } = ["Saturated", "From", "To"];

    public string Title => $"{(Recording.IsSynthetic ? Recording.Name : Path.GetFileName(Recording.Name))} through {Amplifier}";

    public string Summary => $"{Seconds(Result.Duration)} at {Brief(Result.Rate, "Hz", 6)}"
        + (Options.Start > 0 ? $", from {Seconds(Options.Start)} into the recording." : ".")
        + (Recording.IsSynthetic ? " The signal is synthetic: generated, not recorded from anyone." : "");

    public IEnumerable<string[]> ChannelRows => Result.Channels.Select(channel => new[]
    {
        channel.Label, $"{channel.Gain:G4}", Format(channel.InputRms, "V"), Format(channel.OutputRms, "V"),
        Format(channel.ErrorRms, "V"), Options.Noise ? Format(channel.NoiseRms, "V") : "off",
        Snr(channel), SaturatedTime(channel),
    });

    public IEnumerable<string[]> SpanRows => Result.Spans.Select(span => new[]
    {
        span.IsLinear ? "linear" : "nonlinear", Time(span.Start), Time(span.End),
        $"{span.Periods:N0}", $"{span.Periods - span.IntegratedPeriods:N0}", $"{span.IntegratedPeriods:N0}",
    });

    public IEnumerable<string[]> SaturationRows =>
        Result.Channels.SelectMany(channel =>
            channel.Saturated.Select(span => new[] { channel.Label, Time(span.Start), Time(span.End) }));

    public IEnumerable<(string Label, string Value)> Conditions
    {
        get
        {
            yield return ("Electrodes", Options.Setup?.Electrode is { } electrode
                ? $"{electrode}, {100 * Options.Setup.ElectrodeImbalance:G3} % apart" : "none");
            if (Options.Offset != 0 || Options.Drift != 0)
                yield return ("Offset",
                    Brief(Options.Offset, "V") + (Options.Drift == 0 ? "" : $", drifting {Brief(Options.Drift, "V/s")}"));
            foreach (var (time, volts, decay) in Options.Steps)
                yield return ("Step",
                    $"{Brief(volts, "V")} at {Seconds(time)}{(double.IsFinite(decay) ? $", decay {Brief(decay, "s")}" : "")}");
            if (Options.Mains is var (frequency, common, differential))
                yield return ("Mains",
                    $"{Brief(frequency, "Hz")}, {Brief(common, "V")} common mode, {Brief(differential, "V")} differential");
            foreach (var (time, volts, length, tone) in Options.Artefacts)
                yield return ("Artefact",
                    $"{Brief(volts, "V")} at {Seconds(time)} for {Brief(length, "s")}"
                    + (tone > 0 ? $", {Brief(tone, "Hz")}" : ""));
            if (Options.Motion is { } motion)
                yield return ("Motion",
                    $"{motion.Scale:G4} × '{motion.Channel.Label}' of {Path.GetFileName(motion.Recording.Name)}");
            yield return ("Noise", Options.Noise ? $"seed {Options.Simulation?.Seed ?? 0}" : "off");
        }
    }

    public static string Snr(PlayedChannel channel) => channel.SnrDb is { } snr ? $"{snr:F1} dB" : "-";

    public static string SaturatedTime(PlayedChannel channel) => channel.Saturated.Count == 0 ? "never" : Seconds(Total(channel));

    public void WriteTables(TextWriter output)
    {
        output.WriteLine($"{Text.Printable(Title)}: {Summary}\n");
        Write(output, new TextTable { Left = [0, 1] }, Conditions.Select(condition => new[] { condition.Label, condition.Value }),
            int.MaxValue);
        Write(output, new TextTable(ChannelHeadings), ChannelRows, int.MaxValue);
        Write(output, new TextTable(SpanHeadings), SpanRows, MostTerminalRows);
        Write(output, new TextTable(SaturationHeadings), SaturationRows, MostTerminalRows);
        output.WriteLine("Voltages are rms about their means; error and noise are referred to the input.");
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteBoolean("synthetic", Recording.IsSynthetic);
        json.WriteValue("duration_s", Result.Duration);
        json.WriteValue("rate_hz", Result.Rate);
        json.WriteObjects("channels", Result.Channels, channel =>
        {
            json.WriteString("label", channel.Label);
            json.WriteValue("gain", channel.Gain);
            json.WriteValue("input_vrms", channel.InputRms);
            json.WriteValue("output_vrms", channel.OutputRms);
            json.WriteValue("error_vrms", channel.ErrorRms);
            json.WriteValue(FigureTable.Noise.Key, channel.NoiseRms);
            json.WriteValue("snr_db", channel.SnrDb);
            json.WriteValue("saturated_s", Total(channel));
            json.WriteObjects("saturated", channel.Saturated, span => WriteTimes(json, span.Start, span.End));
        });
        json.WriteObjects("spans", Result.Spans, span =>
        {
            WriteTimes(json, span.Start, span.End);
            json.WriteBoolean("linear", span.IsLinear);
            json.WriteNumber("periods", span.Periods);
            json.WriteNumber("integrated_periods", span.IntegratedPeriods);
        });
        json.WriteNumber("models", Result.Models);
        json.WriteNumber("trial_periods", Result.Trials);
    }

    private static double Total(PlayedChannel channel) => channel.Saturated.Sum(span => span.End - span.Start);

    private static string Seconds(double seconds) => seconds is > 0 and < 1 ? Brief(seconds, "s", 3) : $"{seconds:0.###} s";

    private static string Time(double seconds) => $"{seconds:F3} s";

    private static void Write(TextWriter output, TextTable table, IEnumerable<string[]> rows, int most)
    {
        List<string[]> all = [.. rows];
        if (all.Count == 0)
            return;
        foreach (string[] row in all.Take(most))
            table.Add(row);
        table.Write(output);
        output.WriteLine(all.Count > most ? $"  and {all.Count - most} more, which --json lists\n" : "");
    }

    private static void WriteTimes(Utf8JsonWriter json, double start, double end)
    {
        json.WriteValue("start_s", start);
        json.WriteValue("end_s", end);
    }
}
