using System.Numerics;
using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>The parameters that move a quantity most, at the first point of a sweep. The JSON has them all.</summary>
internal static class SensitivityTable
{
    private const int MostRows = 30, Digits = 4;

    private static readonly string[] Headings = ["parameter", "value", "derivative", "change for 1 %, or for 1 σ"];

    public static string Heading(SensitivityResult result) =>
        $"Sensitivities of {Number(result.Values, result.Values[0])}"
        + (result.IsSwept ? $" at {Engineering.Brief(result.Vectors[0].Real[0], "Hz")}" : "")
        + (result.Parameters.Count > MostRows ? $", the largest {MostRows} of {result.Parameters.Count}" : "");

    public static TextTable Text(SensitivityResult result)
    {
        var table = new TextTable(Headings);
        foreach (string[] row in Rows(result))
            table.Add(row);
        return table;
    }

    public static HtmlTable Html(SensitivityResult result)
    {
        var table = new HtmlTable(Headings);
        foreach (string[] row in Rows(result))
            table.Add(row);
        return table;
    }

    private static IEnumerable<string[]> Rows(SensitivityResult result) =>
        (from parameter in result.Parameters
         let vector = result[parameter.Name]
         let isDraw = parameter.Name.StartsWith(VariedParameter.DrawPrefix, StringComparison.Ordinal)
         let change = vector[0] * (isDraw ? 1 : 0.01 * parameter.Value)
         orderby change.Magnitude descending
         select new[] { parameter.Name, Engineering.Brief(parameter.Value), Number(vector, vector[0]), Number(vector, change) })
        .Take(MostRows);

    private static string Number(ResultVector of, Complex value) => of.Imaginary is null
        ? Engineering.Format(value.Real, "", Digits)
        : $"{Engineering.Format(value.Magnitude, "", Digits)} ∠ {double.RadiansToDegrees(value.Phase):F1}°";
}
