using System.Text.Json;
using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>Writes numbers for JSON: what is absent or not finite is null, and a complex value is [re, im].</summary>
internal static class JsonWriting
{
    private const int FlushAtBytes = 1 << 16;

    public static void WriteValue(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteValue(value ?? double.NaN);
    }

    public static void WriteValue(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value + 0.0); // Adding zero turns -0 into 0.
        else
            json.WriteNullValue();
        if (json.BytesPending > FlushAtBytes)
            json.Flush();
    }

    public static void WriteValues(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.WriteValue(value);
        json.WriteEndArray();
    }

    public static void WriteVector(this Utf8JsonWriter json, ResultVector vector)
    {
        if (vector.Imaginary is not { } imaginary)
        {
            json.WriteValues(vector.Name, vector.Real);
            return;
        }
        json.WriteStartArray(vector.Name);
        for (int i = 0; i < vector.Count; i++)
        {
            if (!double.IsFinite(vector.Real[i]) || !double.IsFinite(imaginary[i]))
            {
                json.WriteNullValue();
                continue;
            }
            json.WriteStartArray();
            json.WriteValue(vector.Real[i]);
            json.WriteValue(imaginary[i]);
            json.WriteEndArray();
        }
        json.WriteEndArray();
    }

    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members) =>
        json.WriteList(name, items, item =>
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        });
}
