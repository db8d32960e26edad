using Chopsim.Analyses;
using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Cli.Reports;

/// <summary>The text of <c>run</c>: a summary of every signal, or chosen signals at every point.</summary>
internal static class RunTables
{
    private const int Digits = 5;
    private const int SummaryPoints = 4;
    private const int ContributorsShown = 3;

    public static void Write(TextWriter output, string title, RunResult result, IReadOnlyList<string> signals)
    {
        // Tables are made first, so that a misspelt signal is refused before anything is printed.
        List<(string Heading, TextTable Table)> sections =
            [.. result.Analyses.Zip(result.Steps, (each, step) => (Heading(each, step), Table(each, signals)))];
        if (result.Printed.Length > 0)
            output.WriteLine();
        output.WriteLine(Text.Printable(title));
        foreach (var (heading, table) in sections)
        {
            output.WriteLine($"\n{heading}");
            table.Write(output);
        }
    }

    public static string Heading(AnalysisResult analysis, IReadOnlyDictionary<string, double> step) =>
        Heading(analysis) + string.Concat(step.Select(pair => $", {pair.Key} = {Engineering.Brief(pair.Value, "")}"));

    private static string Heading(AnalysisResult analysis) => analysis switch
    {
        SteadyState orbit => $"Periodic steady state at {Engineering.Format(orbit.Fundamental, "Hz", Digits)}: "
            + $"{(orbit.IsStable ? "stable" : "UNSTABLE")}, largest Floquet multiplier {orbit.LargestMultiplier:G9}",
        LoopGainResult loop => $"Periodic loop gain: {(loop.IsStable ? "stable" : "UNSTABLE")}, "
            + (loop is { PhaseMargin: { } degrees, UnityGainFrequency: { } hertz }
                ? $"phase margin {degrees:F1}° at {Engineering.Format(hertz, "Hz", 3)}, "
                : "no phase margin (the gain never crosses one), ")
            + (loop.GainMargin is { } db ? $"gain margin {db:F1} dB" : "no gain margin (the phase never reaches -180°)"),
        SensitivityResult sensitivities => SensitivityTable.Heading(sensitivities),
        { Type: "op" } => "Operating point",
        { Type: "tf" } => "Transfer function at DC",
        _ => $"{Title(analysis.Type)}, {analysis.Vectors[0].Count} {(analysis.Vectors[0].Count == 1 ? "point" : "points")}",
    };

    private static string Title(string type) => type switch
    {
        "dc" => "DC sweep",
        "ac" => "AC response",
        "noise" => "Noise",
        "tran" => "Transient",
        "pac" => "Periodic AC response",
        "pnoise" => "Periodic noise",
        "pxf" => "Periodic transfer functions",
        _ => type,
    };

    private static TextTable Table(AnalysisResult analysis, IReadOnlyList<string> signals) => analysis switch
    {
        NoiseResult noise => Noise(noise),
        SensitivityResult sensitivities => SensitivityTable.Text(sensitivities),
        { Type: "tf" } => BySignal(analysis.Vectors, [], v => [Engineering.Format(v.Real[0], "", Digits)]),
        { Type: "op" } => BySignal(
            signals.Count > 0 ? signals.Select(name => analysis[name]) : analysis.Vectors, [], v => [Cell(v, 0)]),
        { Type: "pxf" or "pstb" } => analysis.Vectors.Count <= SummaryPoints ? ByPoint(analysis.Vectors) : Samples(analysis),
        _ when signals.Count > 0 => ByPoint([analysis.Vectors[0], .. signals.Select(name => analysis[name])]),
        SteadyState orbit => BySignal(orbit.Vectors.Skip(1), ["signal", "mean", "minimum", "maximum", "fundamental, peak"], v =>
            Cells(v, orbit.Harmonic(v.Name, 0).Real, v.Real.Min(), v.Real.Max(), 2 * orbit.Harmonic(v.Name, 1).Magnitude)),
        { Type: "tran" } => BySignal(analysis.Vectors.Skip(1), ["signal", "first", "minimum", "maximum", "last"], v =>
            Cells(v, v.Real[0], v.Real.Min(), v.Real.Max(), v.Real[^1])),
        _ => Samples(analysis),
    };

    // Every signal at a few evenly spaced points of the sweep.
    private static TextTable Samples(AnalysisResult analysis)
    {
        ResultVector sweep = analysis.Vectors[0];
        int[] points =
            [.. Enumerable.Range(0, SummaryPoints).Select(i => i * (sweep.Count - 1) / (SummaryPoints - 1)).Distinct()];
        return BySignal(analysis.Vectors.Skip(1), [sweep.Name, .. points.Select(point => Cell(sweep, point))],
            vector => points.Select(point => Cell(vector, point)));
    }

    private static TextTable BySignal(
        IEnumerable<ResultVector> vectors, string[] headings, Func<ResultVector, IEnumerable<string>> cells)
    {
        var table = new TextTable(headings);
        foreach (ResultVector vector in vectors.Where(vector => vector.Count > 0))
            table.Add([vector.Name, .. cells(vector)]);
        return table;
    }

    private static TextTable ByPoint(IReadOnlyList<ResultVector> vectors)
    {
        var table = new TextTable([.. vectors.Select(vector => vector.Name)]) { Left = [] };
        table.Add(vectors[0].Count, point => vectors.Select(vector => Cell(vector, point)));
        return table;
    }

    private static TextTable Noise(NoiseResult noise)
    {
        var table = new TextTable("frequency", "output /√Hz", "input /√Hz", "gain", "largest shares") { Left = [4] };
        ResultVector frequency = noise["frequency"], output = noise["onoise_spectrum"], input = noise["inoise_spectrum"];
        for (int point = 0; point < frequency.Count; point++)
        {
            double total = output.Real[point] * output.Real[point];
            var shares = noise.Contributors.Where(each => each.Total(point) > 0).OrderByDescending(each => each.Total(point))
                .Take(ContributorsShown).Select(each => $"{each.Element} {100 * each.Total(point) / total:F1} %");
            table.Add(Cell(frequency, point), Cell(output, point), Cell(input, point),
                $"{noise.Gain[point].Magnitude:G5}", string.Join(", ", shares));
        }
        return table;
    }

    private static IEnumerable<string> Cells(ResultVector vector, params double[] values) =>
        values.Select(value => Engineering.Format(value, Unit(vector.Name), Digits));

    private static string Cell(ResultVector vector, int point) => vector.Imaginary is null
        ? Engineering.Format(vector.Real[point], Unit(vector.Name), Digits)
        : Engineering.Format(vector[point].Magnitude, Unit(vector.Name), Digits)
            + $" {double.RadiansToDegrees(vector[point].Phase),6:F1}°";

    private static string Unit(string name) => name switch
    {
        "time" => "s",
        "frequency" => "Hz",
        ['v' or 'V', '(', ..] => "V",
        ['i' or 'I', '(', ..] => "A",
        _ => "",
    };
}
