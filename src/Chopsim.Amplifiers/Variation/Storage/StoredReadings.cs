using System.Globalization;
using System.Text.Json;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>One channel's readings in a line of a results file.</summary>
internal static class StoredReadings
{
    private static readonly string[] Causes = [.. Enum.GetNames<Absence>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)];

    /// <summary>A reading as it will come back from a file, so that a merged sweep reports what a whole one does.</summary>
    public static Reading AsStored(Reading reading) => reading is { Value: { } value, Error: { } error }
        ? Reading.Of(value + 0.0, double.Parse(error.ToString("e1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
        : reading with { Unresolved = null, Note = reading.IsNearZero ? "" : reading.Note };

    public static void Write(Utf8JsonWriter json, IReadOnlyDictionary<string, Reading> readings)
    {
        Write("figures", always: true, reading => reading.Reported is not null,
            each => json.WriteNumberValue(each.Reported!.Value));
        Write("errors", always: true, reading => reading.Error is not null, each => json.WriteNumberValue(each.Error!.Value));
        Write("absent", always: false, reading => reading.Reported is null, each => json.WriteStringValue(each.Note));
        Write("causes", always: false, reading => reading.Absence is not null,
            each => json.WriteStringValue(Causes[(int)each.Absence!.Value]));
        Write("bounds", always: false, reading => reading.IsInterval, each =>
        {
            json.WriteStartArray();
            Array.ForEach([each.Least, each.Most], WriteEnd);
            json.WriteEndArray();
        });

        void Write(string member, bool always, Func<Reading, bool> has, Action<Reading> write)
        {
            if (!always && !readings.Values.Any(has))
                return;
            json.WriteStartObject(member);
            foreach (var (name, reading) in readings.Where(each => has(each.Value)))
            {
                json.WritePropertyName(name);
                write(reading);
            }
            json.WriteEndObject();
        }

        void WriteEnd(double end)
        {
            if (double.IsFinite(end))
                json.WriteNumberValue(end);
            else
                json.WriteStringValue(end > 0 ? "inf" : "-inf");
        }
    }

    /// <param name="json">The run, or one of its further channels.</param>
    /// <param name="order">The sweep's figures, in whose order the readings are kept.</param>
    /// <exception cref="FormatException">A member is damaged.</exception>
    public static IReadOnlyDictionary<string, Reading> Read(JsonElement json, IEnumerable<string> order)
    {
        var values = json.GetProperty("figures").EnumerateObject().ToDictionary(each => each.Name, each => Finite(each.Value));
        var (errors, notes) =
            (Members("errors", Finite), Members("absent", each => each.GetString() ?? throw new FormatException()));
        var causes = Members("causes", each => Array.IndexOf(Causes, each.GetString()) is >= 0 and int cause
            ? (Absence)cause
            : Absence.Unknown);
        var bounds = Members("bounds", each => each.GetArrayLength() == 2
            ? Reading.Between(End(each[0]), End(each[1]))
            : throw new FormatException());

        string[] names = [.. values.Keys, .. notes.Keys];
        var readings = order.Intersect(names).Union(names).ToDictionary(name => name, name =>
            bounds.TryGetValue(name, out Reading? interval) ? interval with { Note = notes.GetValueOrDefault(name, "") }
            : values.TryGetValue(name, out double value) ? Reading.Of(value, errors.GetValueOrDefault(name))
            : Reading.Absent(causes.GetValueOrDefault(name, Absence.Unknown), notes[name]));
        return json.TryGetProperty("errors", out _) ? readings : FirstRelease.Migrate(readings);

        Dictionary<string, T> Members<T>(string member, Func<JsonElement, T> read) =>
            json.TryGetProperty(member, out JsonElement all)
            ? all.EnumerateObject().ToDictionary(each => each.Name, each => read(each.Value))
            : [];
    }

    private static double Finite(JsonElement json) =>
        json.GetDouble() is var number && double.IsFinite(number) ? number : throw new FormatException();

    private static double End(JsonElement end) => end.ValueKind == JsonValueKind.Number ? end.GetDouble() : end.GetString() switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => throw new FormatException(),
    };
}
