using System.Text.Json;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Cli.Reports.Datasheets;

internal static class ReadingJson
{
    /// <summary>A value and its error, an interval whose open ends are null, or the cause of an absence.</summary>
    public static void WriteReading(this Utf8JsonWriter json, string name, Reading reading)
    {
        json.WriteStartObject(name);
        if (reading.Absence is { } absence)
        {
            json.WriteString("absent", JsonNamingPolicy.SnakeCaseLower.ConvertName(absence.ToString()));
        }
        else if (reading.Value is { } value)
        {
            json.WriteValue("value", value);
            json.WriteValue("error", reading.Error);
        }
        else if (double.IsInfinity(reading.Least) && reading.Least == reading.Most)
        {
            json.WriteString("infinite", reading.Least > 0 ? "+" : "-");
        }
        else
        {
            json.WriteValue("min", reading.Least);
            json.WriteValue("max", reading.Most);
        }
        json.WriteEndObject();
    }
}
