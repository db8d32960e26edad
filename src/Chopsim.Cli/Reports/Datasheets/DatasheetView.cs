using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>A datasheet's contents as words, the same in the terminal and on the page.</summary>
/// <param name="Title">The amplifier's name, or its deck's title.</param>
/// <param name="Sheet">What was measured.</param>
/// <param name="Notes">Null for a user's deck.</param>
/// <param name="Skipped">What to say of a figure that was not asked for.</param>
internal sealed record DatasheetView(string Title, Datasheet Sheet, AmplifierNotes? Notes, string Skipped)
{
    public static readonly string[] NoiseHeadings = ["Noise", "Thermal", "Flicker", "Share"];
    public static readonly string[] SupplyHeadings = ["Supply", "Voltage", "Current", "Power"];

    /// <summary>Null where no specification was given.</summary>
    public Compliance? Compliance { get; init; }

    /// <summary>Null where nothing is random, or where the spread was not asked for.</summary>
    public ChipSpread? Chips { get; init; }

    public SpreadView? Spread => Chips is null ? null : new SpreadView(Chips, this);

    /// <summary>The datasheet's figures, with the finer readings that a specification called for.</summary>
    public IEnumerable<Figure> Figures =>
        from figure in Sheet.Figures
        let judged = Compliance?.Verdicts.FirstOrDefault(verdict => verdict.Figure?.Name == figure.Name)?.Figure
        select figure.Reading.Absence == Absence.NotRequested ? figure with { Note = Skipped } : judged ?? figure;

    public string? Instability => Sheet.IsStable ? null : $"This amplifier is {Sheet[FigureTable.LargestMultiplier].Note}.";

    /// <summary>The columns that stand beside the simulated value.</summary>
    public IEnumerable<(string Heading, IReadOnlyDictionary<string, double> Values)> Comparisons => Notes is null
        ? []
        : new[] { ("Closed form", Notes.ClosedForms), ("Published", Notes.Published) }.Where(column => column.Item2.Count > 0);

    public IEnumerable<(string Label, string Value)> Conditions
    {
        get
        {
            AmplifierSetup setup = Sheet.Testbench.Setup;
            yield return ("Input",
                $"{string.Join(',', setup.Channels[0].Input)} at {Brief(Sheet.Testbench.CommonModeLevel(), "V")}");
            yield return ("Output", string.Join(',', setup.Channels[0].Output));
            if (setup.Channels.Count > 1)
                yield return ("Channel", $"1 of {setup.Channels.Count}");
            yield return ("Band", $"{Brief(setup.Band.Low, "Hz")} to {Brief(setup.Band.High, "Hz")}");
            yield return ("Clock", Sheet.ChoppingFrequency is { } clock ? Brief(clock, "Hz") : "none");
            yield return ("Temperature", $"{Sheet.Temperature:G4} °C");
        }
    }

    public IEnumerable<string[]> SupplyRows => Sheet.Supplies.Select(supply =>
        new[] { supply.Name, Format(supply.Voltage, "V"), Format(supply.Current, "A", 4), Format(supply.Power, "W", 4) });

    /// <summary>Whether any block holds more than one device, so that the two lists differ.</summary>
    public bool HasBlocks => Sheet.Noise is { } noise && noise.Blocks.Count < noise.Sources.Count;

    public static string Value(Figure figure, double? value) => value is { } number ? figure.Format(number) : "";

    public string[] Row(Figure figure) =>
    [
        figure.Label, figure.Value is null ? "–" : Value(figure, figure.Value),
        .. Comparisons.Select(column => column.Values.TryGetValue(figure.Name, out double value) ? Value(figure, value) : ""),
        figure.Note,
    ];

    /// <summary>The loudest shares, then all others as one.</summary>
    public IReadOnlyList<NoiseShare> Loudest(IReadOnlyList<NoiseShare> shares, int most)
    {
        int shown = Math.Min(most, shares.Count(share => share.Power >= 5e-4 * Sheet.Noise!.Total.Power));
        NoiseShare[] rest = [.. shares.Skip(shown)];
        return rest.Length <= 1
            ? shares
            : [.. shares.Take(shown), NoiseShare.Sum($"{rest.Length} others", rest)];
    }

    public IEnumerable<string[]> NoiseRows(IReadOnlyList<NoiseShare> shares, int most) =>
        Loudest(shares, most).Select(share => new[]
        {
            share.Name, Rms(share.Power), Rms(share.Thermal), Rms(share.Flicker),
            $"{100 * share.Power / Sheet.Noise!.Total.Power:F1} %",
        });

    // A part under a ten-thousandth of the total voltage is not worth its digits, which may be rounding error.
    private string Rms(double power) => power < 1e-8 * Sheet.Noise!.Total.Power ? "0 V" : Format(Math.Sqrt(power), "V");
}
