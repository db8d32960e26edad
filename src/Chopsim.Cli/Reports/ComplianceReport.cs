using System.Text.Json;
using Chopsim.Amplifiers.Design;

namespace Chopsim.Cli.Reports;

/// <summary>Pass or fail against a specification, for the terminal, a page and JSON.</summary>
internal static class ComplianceReport
{
    private static readonly string[] Headings = ["Figure", "Simulated", "Limit", "Result", "Condition"];

    public static string Summary(this Compliance compliance) =>
        compliance.Passed ? "The specification is met."
        : !compliance.IsStable ? "The specification is missed: the amplifier is unstable."
        : $"The specification is missed: {string.Join(", ", compliance.Misses())}.";

    public static IEnumerable<string> Misses(this Compliance compliance) =>
        compliance.Verdicts.Where(verdict => !verdict.Passed).Select(verdict => verdict.Requirement.Figure);

    public static void WriteText(this Compliance compliance, TextWriter output)
    {
        var table = new TextTable(Headings) { Left = [0, 2, 3, 4] };
        foreach (Verdict verdict in compliance.Verdicts)
            table.Add(Row(verdict));
        output.WriteLine();
        table.Write(output);
        output.WriteLine($"\n{compliance.Summary()}");
    }

    public static void AddTo(this Compliance compliance, HtmlPage page)
    {
        var table = new HtmlTable(Headings) { Left = [0, 2, 3], Remarks = [4] };
        foreach (Verdict verdict in compliance.Verdicts)
            table.Add(verdict.Passed ? RowStyle.Plain : RowStyle.Failed, Row(verdict));
        page.AddHeading("Specification");
        page.AddParagraph(compliance.Summary());
        page.AddTable(table);
    }

    public static void WriteJson(this Compliance compliance, Utf8JsonWriter json)
    {
        json.WriteStartObject("specification");
        json.WriteBoolean("passed", compliance.Passed);
        json.WriteStartObject("figures");
        foreach (Verdict verdict in compliance.Verdicts)
        {
            json.WriteStartObject(verdict.Requirement.Figure);
            json.WriteValue("value", verdict.Value);
            json.WriteValue("min", verdict.Requirement.Minimum);
            json.WriteValue("max", verdict.Requirement.Maximum);
            json.WriteBoolean("passed", verdict.Passed);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static string[] Row(Verdict verdict) =>
    [
        verdict.Requirement.Label, verdict.Value is { } value ? verdict.Requirement.Format(value) : "–", $"{verdict.Requirement}",
        verdict.Passed ? "pass" : "FAIL", verdict.Note,
    ];
}
