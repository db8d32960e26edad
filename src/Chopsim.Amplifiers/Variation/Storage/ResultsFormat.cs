using System.Text.Encodings.Web;
using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>The lines of a results file: JSON Lines, with a header and then one line a run. docs/sweeps.md defines it.</summary>
internal static class ResultsFormat
{
    public const string Name = "chopsim-sweep";
    public const int Version = 1;

    private static readonly string[] Statuses = ["ok", "unstable", "failed"];

    public static void WriteHeader(Stream stream, SweepDescription sweep, Shard shard) => WriteLine(stream, json =>
    {
        json.WriteString("format", Name);
        json.WriteNumber("version", Version);
        json.WriteString("id", sweep.Id);
        WriteArray(json, "shard", [shard.Index, shard.Count], json.WriteNumberValue);
        json.WriteString("title", sweep.Title);
        json.WriteNumber("seed", sweep.Seed);
        json.WriteNumber("samples", sweep.Samples);
        WriteObject(json, "conditions", sweep.Conditions, json.WriteString);
        WriteArray(json, "notes", sweep.Notes, json.WriteStringValue);
        WriteArray(json, "axes", sweep.Axes, json.WriteStringValue);
        WriteArray(json, "points", sweep.Points, point =>
        {
            json.WriteStartArray();
            if (point.Corner is not null)
                json.WriteStringValue(point.Corner);
            foreach (var (_, value) in point.Values)
                json.WriteNumberValue(value);
            json.WriteEndArray();
        });
        WriteArray(json, "figures", sweep.Figures, figure =>
        {
            json.WriteStartObject();
            json.WriteString("name", figure.Name);
            json.WriteString("section", figure.Section);
            json.WriteString("label", figure.Label);
            json.WriteString("unit", figure.Unit);
            json.WriteEndObject();
        });
        WriteArray(json, "draw_names", sweep.DrawNames, json.WriteStringValue);
    });

    public static void WriteRun(Stream stream, SweepDescription sweep, SweepRun run) => WriteLine(stream, json =>
    {
        json.WriteNumber("point", run.Point);
        json.WriteNumber("sample", run.Sample);
        json.WriteString("status", Statuses[(int)run.Status]);
        if (run.Message.Length > 0)
            json.WriteString("message", run.Message);
        StoredReadings.Write(json, run.Readings is [var first, ..] ? first : new Dictionary<string, Reading>());
        if (run.ChannelCount > 1)
        {
            WriteArray(json, "further_channels", run.Readings.Skip(1), channel =>
            {
                json.WriteStartObject();
                StoredReadings.Write(json, channel);
                json.WriteEndObject();
            });
        }
        if (run.Warnings.Count > 0)
            WriteArray(json, "warnings", run.Warnings, json.WriteStringValue);
        if (run.Sample == 0)
            return;
        json.WriteNumber("deck_seed", run.DeckSeed);
        if (!run.DrawNames.SequenceEqual(sweep.DrawNames))
            WriteArray(json, "draw_names", run.DrawNames, json.WriteStringValue);
        WriteArray(json, "draws", run.Draws, json.WriteNumberValue);
    });

    public static (SweepDescription Sweep, Shard Shard) ReadHeader(JsonElement json)
    {
        string[] axes = Texts(json.GetProperty("axes"));
        var sweep = new SweepDescription
        {
            Id = Text(json.GetProperty("id")),
            Title = Text(json.GetProperty("title")),
            Seed = json.GetProperty("seed").GetInt32(),
            Samples = json.GetProperty("samples").GetInt32(),
            Conditions = TextsByName(json.GetProperty("conditions")),
            Notes = Texts(json.GetProperty("notes")),
            Axes = axes,
            Points = [.. json.GetProperty("points").EnumerateArray().Select(point => ReadPoint(point, axes))],
            Figures = [.. json.GetProperty("figures").EnumerateArray().Select(ReadFigure)],
            DrawNames = Texts(json.GetProperty("draw_names")),
        };
        if (sweep.Samples < 0 || sweep.Points.Count * (sweep.Samples + 1.0) is < 1 or > SweepPlan.MostRuns)
            throw new FormatException();
        return (sweep, new Shard(json.GetProperty("shard")[0].GetInt32(), json.GetProperty("shard")[1].GetInt32()));
    }

    public static SweepRun ReadRun(JsonElement json, SweepDescription sweep)
    {
        int status = Array.IndexOf(Statuses, Text(json.GetProperty("status")));
        var run = new SweepRun(json.GetProperty("point").GetInt32(), json.GetProperty("sample").GetInt32(), (RunStatus)status)
        {
            Message = json.TryGetProperty("message", out JsonElement message) ? Text(message) : "",
            Warnings = json.TryGetProperty("warnings", out JsonElement warnings) ? Texts(warnings) : [],
        };
        JsonElement[] channels =
            json.TryGetProperty("further_channels", out JsonElement more) ? [json, .. more.EnumerateArray()] : [json];
        run = run.With([.. channels.Select(channel =>
            StoredReadings.Read(channel, sweep.Figures.Select(figure => figure.Name)))]);
        if (run.Sample > 0)
        {
            run = run with
            {
                DeckSeed = json.GetProperty("deck_seed").GetInt32(),
                DrawNames = json.TryGetProperty("draw_names", out JsonElement names) ? Texts(names) : sweep.DrawNames,
                Draws = [.. json.GetProperty("draws").EnumerateArray().Select(draw => draw.GetSingle())],
            };
        }
        bool fits = (uint)run.Point < sweep.Points.Count && (uint)run.Sample <= sweep.Samples
            && run.Draws.Count == run.DrawNames.Count;
        return fits && status >= 0 && run.Draws.All(float.IsFinite)
            ? run
            : throw new FormatException();
    }

    private static SweepPoint ReadPoint(JsonElement values, string[] axes)
    {
        string? corner = axes.Length > 0 && values[0].ValueKind == JsonValueKind.String ? values[0].GetString() : null;
        return new(corner, [.. axes.Index().Skip(corner is null ? 0 : 1)
            .Select(axis => KeyValuePair.Create(axis.Item, values[axis.Index].GetDouble()))]);
    }

    private static Figure ReadFigure(JsonElement json) => new(
        Text(json.GetProperty("name")), Text(json.GetProperty("section")), Text(json.GetProperty("label")),
            Text(json.GetProperty("unit")));

    private static string Text(JsonElement json) => json.GetString() ?? throw new FormatException();

    private static string[] Texts(JsonElement json) => [.. json.EnumerateArray().Select(Text)];

    private static Dictionary<string, string> TextsByName(JsonElement json) =>
        json.EnumerateObject().ToDictionary(member => member.Name, member => Text(member.Value));

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    private static void WriteObject<T>(Utf8JsonWriter json, string name, IReadOnlyDictionary<string, T> members,
        Action<string, T> write)
    {
        json.WriteStartObject(name);
        foreach (var (key, value) in members)
            write(key, value);
        json.WriteEndObject();
    }

    // One write a line, so that a kill can cut only the last line short.
    private static void WriteLine(Stream stream, Action<Utf8JsonWriter> members)
    {
        var line = new System.Buffers.ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line,
            new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }
        line.GetSpan(1)[0] = (byte)'\n';
        line.Advance(1);
        stream.Write(line.WrittenSpan);
    }
}
