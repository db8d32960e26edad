using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Designs;

/// <summary>Sized amplifiers, the best first, as words for the terminal and the page, and as JSON.</summary>
internal sealed record DesignView(IReadOnlyList<SizedAmplifier> Ranking)
{
    public static readonly string[] ValueHeadings = ["Parameter", "First", "Sized", "Range", "Reason for the first value"];
    public static readonly string[] RankHeadings = ["Amplifier", "Power a channel", "Current", "Noise", "Impedance", "Result"];

    public SizedAmplifier Best => Ranking[0];

    public string Summary => Best.Compliance.Passed
        ? $"Meets the specification with {Figure(Best, FigureTable.Power)} "
            + $"and {Figure(Best, FigureTable.SupplyCurrent)}, after {Best.Simulations} simulated designs."
        : $"No design was found that meets the specification. This is the nearest of {Best.Simulations} that were simulated.";

    public IEnumerable<string> Conflicts =>
        Best.Sheet.IsStable ? Best.Conflicts.Select(Describe) : ["No design that was tried is stable."];

    public IEnumerable<string[]> ValueRows => Best.Values.Select(value => new[]
    {
        value.Name, Show(value.First, value.Unit), Show(value.Final, value.Unit),
        value.Range is not { } range ? ""
            : value.Final == range.Low ? "at its least"
            : value.Final == range.High ? "at its most" : $"{Show(range.Low, value.Unit)} to {Show(range.High, value.Unit)}",
        value.Reason,
    });

    public static string[] RankRow(SizedAmplifier sized) =>
    [
        sized.Name, sized.PowerPerChannel is { } power ? Format(power, "W") : "–", Figure(sized, FigureTable.SupplyCurrent),
        Figure(sized, FigureTable.Noise), Figure(sized, FigureTable.InputImpedance),
        sized.Compliance.Passed ? "meets" : sized.Sheet.IsStable
            ? $"misses {string.Join(", ", sized.Compliance.Misses())}"
            : "unstable",
    ];

    public static string Figure(SizedAmplifier sized, FigureDefinition figure) =>
        sized.Sheet[figure].Spell(value => Format(value, figure.Unit));

    public void WriteText(TextWriter output)
    {
        if (Ranking.Count > 1)
        {
            Write(new TextTable(RankHeadings) { Left = [0, 5] }, Ranking.Select(RankRow));
            output.WriteLine();
        }
        output.WriteLine($"{Text.Printable(Best.Name)}\n{Summary}\n");
        Write(new TextTable(ValueHeadings) { Left = [0, 3, 4] }, ValueRows);
        Best.Compliance.WriteText(output);
        foreach (string conflict in Conflicts)
            output.WriteLine(Text.Printable(conflict));

        void Write(TextTable table, IEnumerable<string[]> rows)
        {
            foreach (string[] row in rows)
                table.Add(row);
            table.Write(output);
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        WriteDesign(json, Best);
        json.WriteStartArray("ranking");
        foreach (SizedAmplifier sized in Ranking)
        {
            json.WriteStartObject();
            WriteDesign(json, sized);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteDesign(Utf8JsonWriter json, SizedAmplifier sized)
    {
        json.WriteString("amplifier", sized.Name);
        json.WriteNumber("simulations", sized.Simulations);
        json.WriteStartObject("parameters");
        foreach (SizedValue value in sized.Values)
        {
            json.WriteStartObject(value.Name);
            json.WriteValue("value", value.Final);
            json.WriteValue("first", value.First);
            json.WriteValue("min", value.Range?.Low);
            json.WriteValue("max", value.Range?.High);
            json.WriteString("reason", value.Reason);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteStartObject("figures");
        foreach (Figure figure in sized.Sheet.Figures)
            json.WriteValue(figure.Name, figure.Value);
        json.WriteBoolean("stable", sized.Sheet.IsStable);
        json.WriteEndObject();
        sized.Compliance.WriteJson(json);
        json.WriteStartArray("conflicts");
        foreach (Conflict conflict in sized.Conflicts)
        {
            json.WriteStartObject();
            WriteStrings("figures", conflict.Requirements.Select(limit => limit.Figure));
            WriteStrings("bounds", conflict.Bounds);
            json.WriteEndObject();
        }
        json.WriteEndArray();

        void WriteStrings(string name, IEnumerable<string> texts)
        {
            json.WriteStartArray(name);
            foreach (string text in texts)
                json.WriteStringValue(text);
            json.WriteEndArray();
        }
    }

    private static string Describe(Conflict conflict)
    {
        string[] limits = [.. conflict.Requirements.Select(limit => $"{limit.Figure} {limit}")];
        return (limits.Length == 1
            ? $"Out of this amplifier's reach: {limits[0]}"
            : $"These limits conflict: {string.Join("; ", limits)}")
            + (conflict.Bounds.Count > 0 ? $" (with {string.Join(", ", conflict.Bounds)})." : ".");
    }

    private static string Show(double value, string unit) => unit.Length == 0 && Math.Abs(value) is >= 1e-3 and < 1e4
        ? $"{value:G4}"
        : Brief(value, unit);
}
