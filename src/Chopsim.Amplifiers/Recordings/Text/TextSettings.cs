using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>The settings that an instrument writes above or beside its table.</summary>
internal sealed partial class TextSettings
{
    // After a setting's name: "(kHz): 2.5" or "= 250 Hz". A number that the separator has split, as in 1,000, does not match.
    private const string Value = @"\s*([(\[](?<unit>[^)\]]{1,9})[)\]])?[\s=:]+(CH\d:)?"
        + @"(?<number>(?>[0-9][0-9.,]*(e[-+]?[0-9]+)?))(?!\s[0-9]{3}\b) ?(?<unit>[a-zµμ/]+)?";

    private readonly NumberStyle style;
    private readonly List<string> lines;

    public TextSettings(TextHead head)
    {
        style = head.Style;
        // Tektronix keeps its settings in columns to the left of the first samples.
        var beside = head.Data.Take(30).Select(row => row with { Cells = [.. row.Cells.Take(head.ValueColumns[0])] });
        string joint = head.Separator == RowReader.Blanks ? " " : "\t";
        lines = [.. head.Preamble.Concat(beside).Select(row => string.Join(joint, row.Cells))];

        IsOpenBci = lines.Any(line => line.StartsWith("OpenBCI Raw", StringComparison.OrdinalIgnoreCase)
            || line.StartsWith("OBCI SD", StringComparison.Ordinal));
        Rate = Find(RatePattern(), Hertz)
            ?? 1 / (Find(IntervalPattern(), unit => unit == "" ? 1 : Units.Seconds(unit)) ?? Increment(head));
        Rows = Find(LengthPattern(), _ => 1);
        ChannelCount = (int?)Find(ChannelCountPattern(), _ => 1);
        ValueUnits = Words(UnitsPattern());
        TimeUnit = Words(TimeUnitsPattern()).FirstOrDefault();
    }

    public bool IsOpenBci { get; }
    public double? Rate { get; }

    /// <summary>How many rows the instrument says it wrote.</summary>
    public double? Rows { get; }

    public int? ChannelCount { get; }

    /// <summary>One unit for each channel, or one for all, or none.</summary>
    public string[] ValueUnits { get; }

    public string? TimeUnit { get; }

    // Rigol heads a column "Increment", and PhysioNet one "sample interval"; the row of units then gives seconds.
    private double? Increment(TextHead head)
    {
        foreach (var (names, values) in head.Preamble.Zip(head.Preamble.Skip(1)))
        {
            int column = Array.FindIndex(names.Cells, name => name.ToLowerInvariant() is "increment" or "sample interval");
            if (column >= 0 && Number(values[column].Replace(" sec", "")) is { } interval)
                return interval;
        }
        return null;
    }

    private static double? Hertz(string unit) => HertzPattern().Match(unit) is { Success: true } match
        ? match.Groups["prefix"].Value switch { "k" or "K" => 1e3, "M" => 1e6, "G" or "g" => 1e9, "m" => null, _ => 1 }
        : null;

    private double? Find(Regex pattern, Func<string, double?> scale) => lines
        .Select(line => pattern.Match(line)).Where(found => found.Success)
        .Select(found => Number(found.Groups["number"].Value.TrimEnd(',', '.')) * scale(found.Groups["unit"].Value))
        .FirstOrDefault(value => value is not null);

    // A setting need not share the table's decimal mark. One that could be read two ways, such as 250.000, is left unread.
    private double? Number(string text)
    {
        bool asTable = TextCell.TryNumber(text, style, out double value),
            asPlain = TextCell.TryNumber(text, new('.', false), out double plain);
        double found = asTable ? value : plain;
        return (asTable || asPlain) && found > 1e-15 && !(asPlain && found != plain) ? found : null;
    }

    private string[] Words(Regex pattern) =>
        lines.Select(line => pattern.Match(line)).FirstOrDefault(match => match.Success) is { } found
            ? [.. found.Groups["word"].Captures.Select(word => word.Value)]
            : [];

    [GeneratedRegex(@"(\bsampl(e|ing)[ _]?(rate|freq(uency)?)|^(fs|rate|srate|sfreq))(_(?<unit>k?hz))?" + Value,
        RegexOptions.IgnoreCase)]
    private static partial Regex RatePattern();

    [GeneratedRegex(@"(\bsampl(e|ing)[ _]?(interval|period)|\btinc|^(interval|dt|delta[ _][tx]|x?increment))" + Value,
        RegexOptions.IgnoreCase)]
    private static partial Regex IntervalPattern();

    [GeneratedRegex(@"^(record length|number of (data )?(points|samples))" + Value, RegexOptions.IgnoreCase)]
    private static partial Regex LengthPattern();

    [GeneratedRegex("^number of channels" + Value, RegexOptions.IgnoreCase)]
    private static partial Regex ChannelCountPattern();

    [GeneratedRegex(@"^(vertical |y[ _]?)?units?([\s=:]+(CH\d:)?(?<word>[^\s=:]+))+\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsPattern();

    [GeneratedRegex(@"^(horizontal |time |x[ _]?)units?[\s=:]+(?<word>[^\s=:]+)", RegexOptions.IgnoreCase)]
    private static partial Regex TimeUnitsPattern();

    [GeneratedRegex(@"^(?<prefix>[kmg])?(hz|hertz|sps|sa?/s|samples(/s(ec(ond)?)?)?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex HertzPattern();
}
