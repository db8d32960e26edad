using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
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

    public IEnumerable<Figure> Figures =>
        Sheet.Figures.Select(figure => figure.Note == Figure.NotRequested ? figure with { Note = Skipped } : figure);

    public string? Instability => Sheet.IsStable
        ? null
        : $"This amplifier is {Sheet.Figures.First(figure => figure.Name == "largest_multiplier").Note}.";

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
                yield return ("Channels", $"{setup.Channels.Count}");
            yield return ("Band", $"{Brief(setup.Band.Low, "Hz")} to {Brief(setup.Band.High, "Hz")}");
            yield return ("Clock", Sheet.ChoppingFrequency is { } clock ? Brief(clock, "Hz") : "none");
            yield return ("Temperature", $"{Sheet.Temperature:G4} °C");
        }
    }

    public IEnumerable<string[]> SupplyRows => Sheet.Supplies.Select(supply =>
        new[] { supply.Name, Format(supply.Voltage, "V"), Format(supply.Current, "A", 4), Format(supply.Power, "W", 4) });

    /// <summary>Whether any block holds more than one device, so that the two lists differ.</summary>
    public bool HasBlocks => Sheet.Noise is { } noise && noise.Blocks.Count < noise.Sources.Count;

    public static string Value(Figure figure, double? value) => (value, figure.Unit) switch
    {
        (null, _) => "",
        ({ } multiplier, _) when figure.Name == "largest_multiplier" => Multiplier(multiplier),
        (_, "dB") => figure.Name is "gain_db" or "signal_loss_db" ? $"{value:0.00} dB" : $"{value:0.0} dB",
        (_, "°") => $"{value:0.0}°",
        (_, "%") => $"{100 * value:G3} %",
        (_, "") => value >= 100 ? $"{value:F0}" : value >= 10 ? $"{value:F1}" : $"{value:F2}",
        ({ } number, string unit) => Format(number, unit, figure.Name is "supply_current_a" or "power_w" ? 4 : 3),
    };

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

    /// <summary>With enough digits to show how far it is from one.</summary>
    private static string Multiplier(double value) => value is < 1e-4 or > 1e4
        ? value < 1e-4 ? "0.0000" : $"{value:0.0e0}"
        : value.ToString($"F{Math.Clamp(2 - Math.Floor(Math.Log10(Math.Abs(1 - value))), 4, 11)}", null);
}
