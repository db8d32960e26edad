using System.Text.Json;
using Chopsim.Amplifiers.Design;
using Chopsim.Cli.Reports.Datasheets;

namespace Chopsim.Cli.Reports;

/// <summary>The verdicts on a specification, for the terminal, a page and JSON.</summary>
internal static class ComplianceReport
{
    private static readonly string[] Headings = ["Figure", "Simulated", "Limit", "Result", "Condition"];

    public static string Summary(this Compliance compliance) =>
        compliance.Passed ? "The specification is met."
        : !compliance.IsStable ? "The specification is missed: the amplifier is unstable."
        : (compliance.Named(Outcome.Fail), compliance.Named(Outcome.Undetermined)) switch
        {
            (var failed, "") => $"The specification is missed: {failed}.",
            ("", var open) => $"The specification is not shown to be met. Undetermined: {open}.",
            var (failed, open) => $"The specification is missed: {failed}. Undetermined: {open}.",
        };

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
        json.WriteString("verdict", Word(compliance.Outcome));
        json.WriteStartObject("figures");
        foreach (Verdict verdict in compliance.Verdicts)
        {
            json.WriteStartObject(verdict.Requirement.Figure);
            json.WriteValue("value", verdict.Value);
            json.WriteValue("min", verdict.Requirement.Minimum);
            json.WriteValue("max", verdict.Requirement.Maximum);
            json.WriteBoolean("passed", verdict.Passed);
            json.WriteString("verdict", Word(verdict.Outcome));
            if (verdict.Figure?.Channels.Count > 1)
                json.WriteNumber("channel", verdict.Channel + 1);
            json.WriteReading("reading", verdict.Reading);
            json.WriteString("note", verdict.Note);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static string Named(this Compliance compliance, Outcome outcome) => string.Join(", ",
        compliance.Verdicts.Where(verdict => verdict.Outcome == outcome).Select(verdict => verdict.Requirement.Figure));

    private static string Word(Outcome outcome) => outcome.ToString().ToLowerInvariant();

    private static string[] Row(Verdict verdict) =>
    [
        verdict.Requirement.Label, verdict.Reading.Spell(verdict.Requirement.Format) + Error(verdict), $"{verdict.Requirement}",
        verdict.Passed ? "pass" : Word(verdict.Outcome).ToUpperInvariant(), verdict.Note,
    ];

    // Elsewhere the error decides nothing, and would only crowd the table.
    private static string Error(Verdict verdict) => verdict is { Outcome: Outcome.Undetermined, Reading.Error: { } error }
        ? verdict.Figure?.Unit is "dB" or "°"
            ? $" ± {error:G2}"
            : $" ± {verdict.Requirement.Format(double.Parse($"{error:e1}", null))}"
        : "";
}
