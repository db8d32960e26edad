using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using Chopsim.Amplifiers.Playback;

namespace Chopsim.Cli.Reports.Playbacks;

/// <summary>One channel's waveforms as data for time-plots.js, which draws them. The markup holds only numbers.</summary>
internal static class TimePlots
{
    private const short Missing = short.MinValue;

    public static string Markup(PlaybackResult result, PlayedChannel channel)
    {
        PlaybackTraces traces = channel.Traces!;
        using var data = new MemoryStream();
        using (var json = new Utf8JsonWriter(data))
        {
            json.WriteStartObject();
            json.WriteValue("duration", result.Duration);
            json.WriteValue("interval", traces.Input.SamplesPerBucket / result.Rate);
            json.WriteValues("saturated", channel.Saturated.SelectMany(span => new[] { span.Start, span.End }));
            json.WriteValues("nonlinear",
                result.Spans.Where(span => !span.IsLinear).SelectMany(span => new[] { span.Start, span.End }));
            Write(json, "input", traces.Input);
            Write(json, "output", traces.Output);
            Write(json, "error", traces.Error);
            json.WriteEndObject();
        }
        string text = Encoding.ASCII.GetString(data.ToArray());
        return $"<div class=\"time-plots\"><script type=\"application/json\">{text}</script></div>";
    }

    // Sixteen bits span each trace's own range.
    private static void Write(Utf8JsonWriter json, string name, Envelope envelope)
    {
        double low = envelope.Low.Aggregate(float.MinNumber), high = envelope.High.Aggregate(float.MaxNumber);
        double middle = (low + high) / 2, step = high > low ? (high - low) / (2 * short.MaxValue) : 1e-12;
        short Code(float value) => float.IsFinite(value) ? (short)Math.Round((value - middle) / step) : Missing;
        byte[] Codes(IReadOnlyList<float> values)
        {
            byte[] codes = new byte[2 * values.Count];
            for (int i = 0; i < values.Count; i++)
                BinaryPrimitives.WriteInt16LittleEndian(codes.AsSpan(2 * i), Code(values[i]));
            return codes;
        }

        json.WriteStartObject(name);
        json.WriteValue("step", step);
        json.WriteBase64String("low", Codes(envelope.Low));
        if (envelope.SamplesPerBucket > 1)
            json.WriteBase64String("high", Codes(envelope.High));
        json.WriteEndObject();
    }
}
