using Chopsim.Results;
using Chopsim.Scripting.Files;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting;

/// <summary>Everything that running a deck produced.</summary>
public sealed class RunResult
{
    private readonly DataPlot[] simulated;
    private readonly bool asciiRaw;

    internal RunResult(Workspace workspace, bool choosesOutput)
    {
        simulated = [.. workspace.Plots.All
            .Where(plot => plot.Result is not null || (plot.Type is "noise" or "pnoise" && plot.Size > 0))];
        (Failure, QuitStatus) = (workspace.Failure, workspace.QuitStatus);
        asciiRaw = RawFile.IsAscii(workspace);
        Analyses = [.. simulated.Select(plot => plot.Result).OfType<AnalysisResult>()];
        Steps = [.. simulated.Where(plot => plot.Result is not null).Select(plot => plot.Step)];
        (Measurements, Warnings, Plots) = (workspace.Measurements, workspace.Warnings, workspace.Drawings);
        (Printed, Files, ChoosesOutput) = (workspace.Printed.ToString(), workspace.Files.Written, choosesOutput);
    }

    /// <summary>The analyses' results in the order that they ran, without those that the script destroyed.</summary>
    public IReadOnlyList<AnalysisResult> Analyses { get; }

    /// <summary>For each analysis, the values that <c>.step</c> cards gave it; empty without them.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Steps { get; }

    /// <summary>
    /// The latest value of each measurement; one that could not be measured is NaN. Under <c>.step</c>, names end in the
    /// step's number from 0, as in <c>delay[2]</c>.
    /// </summary>
    public IReadOnlyDictionary<string, double> Measurements { get; }

    /// <summary>The text of <c>print</c>, <c>echo</c>, <c>meas</c> and their like, laid out as ngspice does.</summary>
    public string Printed { get; }

    /// <summary>
    /// Whether the deck says what to report, by printing, plotting or writing in a script, or with <c>.print</c>.
    /// </summary>
    public bool ChoosesOutput { get; }

    /// <summary>The drawings that the deck asked for.</summary>
    public IReadOnlyList<RunPlot> Plots { get; }

    /// <summary>The full paths of the files that the deck wrote.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The warnings of the deck, its analyses and its script.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Under <see cref="ScriptOptions.KeepsPartialResults"/>, the <see cref="InputException"/> or
    /// <see cref="ConvergenceException"/> of the first analysis that failed; otherwise null.
    /// </summary>
    public Exception? Failure { get; }

    /// <summary>The number after the script's <c>quit</c>, by which it reports a check that failed; otherwise 0.</summary>
    public int QuitStatus { get; }

    /// <summary>Writes every analysis to a raw file that ngspice can load.</summary>
    /// <param name="path">The file, which is left whole or untouched.</param>
    /// <param name="ascii">By default it is binary, unless the deck sets <c>filetype=ascii</c>.</param>
    /// <param name="cancellation">Stops the writing.</param>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void WriteRaw(string path, bool? ascii = null, CancellationToken cancellation = default) =>
        OutputFile.Write(path, stream =>
    {
        foreach (DataPlot plot in simulated)
            RawFile.Write(stream, plot, [.. plot.All], ascii ?? asciiRaw, cancellation);
    });
}
