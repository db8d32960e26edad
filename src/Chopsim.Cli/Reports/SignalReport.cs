using System.Text.Json;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>What <c>chopsim signal</c> prints.</summary>
internal static class SignalReport
{
    private const int GapsListed = 20;

    /// <summary>Warnings about gaps and missing samples.</summary>
    public static IEnumerable<string> Absences(Recording recording, IReadOnlyList<ChannelSummary> summaries)
    {
        if (recording.Gaps is [var first, ..] gaps)
        {
            string total = Engineering.Format(gaps.Sum(gap => gap.Duration), "s");
            yield return $"{recording.Name}: {Count(gaps.Count, "gap")} of {total} in all, the first at {first.Start:G9} s.";
        }
        foreach (var summary in summaries.Where(summary => summary.Missing > 0))
        {
            yield return $"{recording.Name}: '{summary.Channel.Label}' has {Count(summary.Missing, "missing sample")}, " +
                $"the first at index {summary.FirstMissing[0]}.";
        }
    }

    public static void WriteTables(TextWriter output, Recording recording, IReadOnlyList<ChannelSummary> summaries)
    {
        string origin = recording.IsSynthetic ? "generated, not recorded" : recording.Format;
        string length = recording.Duration < 1 ? Engineering.Format(recording.Duration, "s", 4) : $"{recording.Duration:0.###} s";
        output.WriteLine($"{Text.Printable(recording.Name)}: {origin}, {Count(recording.Channels.Count, "channel")}, {length}\n");

        var table = new TextTable("#", "Label", "Rate", "Samples", "Missing", "Mean", "RMS", "Minimum", "Maximum") { Left = [1] };
        foreach (var summary in summaries)
        {
            var channel = summary.Channel;
            string Level(double? value) => value is not { } level ? "n/a"
                : channel.IsVoltage ? Engineering.Format(level, "V", 4) : $"{level:G4} {channel.Unit}".TrimEnd();
            table.Add(
                $"{channel.Index}", channel.Label, $"{channel.Rate:0.######} Hz", $"{channel.Samples}", $"{summary.Missing}",
                Level(summary.Mean), Level(summary.Rms), Level(summary.Minimum), Level(summary.Maximum));
        }
        table.Write(output);
        if (recording.Gaps.Count == 0)
            return;

        output.WriteLine();
        var gaps = new TextTable("Gap at", "Length") { Left = [] };
        foreach (var gap in recording.Gaps.Take(GapsListed))
            gaps.Add($"{gap.Start:G9} s", Engineering.Format(gap.Duration, "s", 4));
        gaps.Write(output);
        if (recording.Gaps.Count > GapsListed)
            output.WriteLine($"  and {recording.Gaps.Count - GapsListed} more, which --json lists");
    }

    public static void WriteJson(Utf8JsonWriter json, Recording recording, IReadOnlyList<ChannelSummary> summaries)
    {
        json.WriteString("format", recording.Format);
        json.WriteBoolean("synthetic", recording.IsSynthetic);
        json.WriteValue("duration_s", recording.Duration);
        json.WriteStartArray("channels");
        foreach (var summary in summaries)
            WriteChannel(json, summary);
        json.WriteEndArray();
        json.WriteStartArray("gaps");
        foreach (var gap in recording.Gaps)
        {
            json.WriteStartObject();
            json.WriteValue("start_s", gap.Start);
            json.WriteValue("duration_s", gap.Duration);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteChannel(Utf8JsonWriter json, ChannelSummary summary)
    {
        var channel = summary.Channel;
        json.WriteStartObject();
        json.WriteNumber("index", channel.Index);
        json.WriteString("label", channel.Label);
        json.WriteString("unit", channel.Unit);
        json.WriteValue("rate_hz", channel.Rate);
        json.WriteNumber("samples", channel.Samples);
        json.WriteNumber("missing", summary.Missing);
        json.WriteValues("first_missing", [.. summary.FirstMissing.Select(index => (double)index)]);
        (string Name, double? Value)[] levels =
            [("mean", summary.Mean), ("rms", summary.Rms), ("min", summary.Minimum), ("max", summary.Maximum)];
        foreach (var (name, value) in levels)
        {
            json.WriteValue($"{name}_v", channel.IsVoltage ? value : null);
            if (!channel.IsVoltage)
                json.WriteValue(name, value);
        }
        json.WriteValues(channel.IsVoltage ? "first_v" : "first", [.. summary.First]);
        json.WriteEndObject();
    }

    private static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
