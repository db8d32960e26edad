using System.Globalization;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>Turns a TOML file's entries into a specification, checking every key and unit.</summary>
internal sealed class SpecificationReader
{
    private const string ParameterTable = "parameters";
    private const double DefaultGainTolerance = 1;

    /// <summary>Numeric test conditions, with the key of the .amplifier card that each sets.</summary>
    private static readonly (string Key, string Unit, string CardKey)[] Settings =
    [
        ("impedance_at_hz", "Hz", "impedance_at"), ("density_at_hz", "Hz", "density_at"),
            ("rejection_at_hz", "Hz", "rejection_at"),
        ("crosstalk_at_hz", "Hz", "crosstalk_at"), ("thd_at_hz", "Hz", "thd_at"), ("thd_input_vpp", "V", "thd_input"),
        ("electrode_imbalance", "%", "imbalance"), ("mismatch_by", "%", "mismatch_by"),
    ];

    private static readonly (string Key, string? Unit)[] Keys =
    [
        .. FigureTable.All.Select(figure => (figure.Key, figure.Unit)),
        ("band_hz", "Hz"), ("gain_tolerance_db", "dB"), ("capacitor_density_f_m2", "F/m²"),
        .. Settings.Select(setting => (setting.Key, setting.Unit)),
        ("topology", null), ("deck", null), ("electrode", null), ("capacitors", null), ("input", null), ("output", null),
            ("supply", null),
        .. FigureTable.All.SelectMany(figure => new[] { ($"max_{figure.Key}", figure.Unit), ($"min_{figure.Key}", figure.Unit) }),
    ];

    private readonly List<(string Figure, bool IsMaximum, double Value, Entry Entry)> limits = [];
    private readonly Dictionary<string, string> conditions = [];
    private Specification specification = new();
    private double gainTolerance = DefaultGainTolerance;

    public static Specification Read(string text, string path)
    {
        var reader = new SpecificationReader();
        List<Entry> entries = Entry.ReadAll(text, path);
        foreach (Entry entry in entries.OrderBy(entry => entry.Key != "gain_tolerance_db"))
            reader.Add(entry);
        if (reader.limits.Count == 0)
            throw new InputException($"'{path}' limits no figure. Add a line such as: {FigureTable.Noise} = \"1 µV\"");
        if (reader.specification is { Topology: not null, DeckPath: not null })
            throw entries.First(entry => entry.Key == "deck").Error("and 'topology' both name the amplifier; keep one.");
        return reader.specification with
        {
            Conditions = reader.conditions,
            Requirements = [.. reader.limits.GroupBy(limit => limit.Figure).Select(group => Combine([.. group]))],
        };
    }

    private static Requirement Combine((string Figure, bool IsMaximum, double Value, Entry Entry)[] limits)
    {
        if (limits.GroupBy(limit => limit.IsMaximum).FirstOrDefault(side => side.Count() > 1)?.ToArray() is [var first,
            var second, ..])
            throw second.Entry.Error($"sets the same limit as '{first.Entry.Key}' on line {first.Entry.Location.Line}.");
        var requirement = new Requirement(limits[0].Figure, Side(false), Side(true));
        return requirement.Minimum > requirement.Maximum
            ? throw limits[^1].Entry.Error($"leaves no room: {requirement} has its lower limit above its upper.")
            : requirement;

        double? Side(bool maximum) =>
            limits.Where(limit => limit.IsMaximum == maximum).Select(limit => (double?)limit.Value).FirstOrDefault();
    }

    private void Add(Entry entry)
    {
        if (entry.Table == ParameterTable)
        {
            specification = specification with { Parameters = [.. specification.Parameters, Range(entry)] };
            return;
        }
        if (entry.Table.Length > 0)
        {
            throw entry.Error($"is in the table [{entry.Table}], but the only table is [{ParameterTable}]; every other key "
                + $"comes before it.{Spelling.Suggest(entry.Table, [ParameterTable])}");
        }
        switch (entry.Key)
        {
            case "topology":
                specification = specification with { Topology = Located(entry, () => BuiltInNames.Get(entry.Text())) };
                break;
            case "deck":
                specification = specification with
                {
                    DeckPath =
                    Path.Combine(Path.GetDirectoryName(entry.Location.File) ?? "", entry.Text())
                };
                break;
            case "capacitors":
                specification = specification with { Capacitors = entry.Names() };
                break;
            case "capacitor_density_f_m2":
                specification = specification with { CapacitorDensity = Positive(entry, "F/m²") };
                break;
            case "gain_tolerance_db":
                gainTolerance = Positive(entry, "dB");
                break;
            case "supply" when entry.Items is [var item] && (item is not string text || Quantity.Read(text) is not null):
                throw entry.Error($"names the supplies' sources. Did you mean '{FigureTable.SupplyVoltage}'?");
            case "input" or "output" or "supply":
                conditions[entry.Key] = string.Join(',', entry.Names());
                break;
            case "band_hz":
                conditions["band"] = entry.Items.Select(item => Number(entry, item, "Hz"))
                    .ToArray() is [> 0 and var low, var high] && high > low
                    ? Spell(low, high)
                    : throw entry.Error("takes two rising frequencies above zero, such as [1, 100].");
                break;
            case "electrode":
                conditions["electrode"] = ReadElectrode(entry);
                break;
            case var key when Array.Find(Settings, setting => setting.Key == key) is { Key: not null } setting:
                conditions[setting.CardKey] = Positive(entry, setting.Unit) is var value && (setting.Unit != "%" || value < 1)
                    ? Spell(value)
                    : throw entry.Error("is a fraction under 1, such as 0.01 or \"1 %\".");
                break;
            default:
                AddLimit(entry);
                break;
        }
    }

    private void AddLimit(Entry entry)
    {
        Better? stated = entry.Key.StartsWith("max_", StringComparison.Ordinal) ? Better.Lower
            : entry.Key.StartsWith("min_", StringComparison.Ordinal) ? Better.Higher : null;
        FigureDefinition figure = FigureTable.Find(stated is null ? entry.Key : entry.Key[4..])
            ?? throw entry.Error(
                $"is not a key of a specification. Did you mean '{Nearest(entry.Key, Keys.Select(key => key.Key))}'?");
        double[] values = [.. entry.Items.Select(item => Number(entry, item, figure.Unit))];
        if (!figure.IsSigned && values.Any(value => value < 0))
            throw entry.Error("cannot be negative.");
        if (figure.IsBelowSignal && values.Any(value => value > 0))
            throw entry.Error("is a level below the signal, so it is negative, such as -60.");
        (double? Least, double? Most) range = (values, stated ?? figure.Better) switch
        {
            ([var target], Better.OnTarget) => (target - gainTolerance, target + gainTolerance),
            ([var most], Better.Lower or Better.NearerZero) => (null, most),
            ([var least], Better.Higher) => (least, null),
            ([var least, var most], _) when stated is null => (least, most),
            _ => throw entry.Error(stated is null ? "takes one number, or two as [least, most]." : "takes one number."),
        };
        if (range.Least is { } minimum)
            limits.Add((figure.Key, false, minimum, entry));
        if (range.Most is { } maximum)
            limits.Add((figure.Key, true, maximum, entry));
    }

    private static string ReadElectrode(Entry entry)
    {
        if (entry.Items is [string text] && text.Trim().Equals("none", StringComparison.OrdinalIgnoreCase))
            return "none";
        string spelt = entry.Items is [string] ? entry.Text()
            : Spell([.. entry.Items.Select((item, index) => Number(entry, item, index == entry.Items.Count - 1 ? "F" : "Ω"))]);
        if (entry.Items is [string] && spelt.Contains(',', StringComparison.Ordinal))
            return ReadElectrode(entry with { Items = spelt.Split(',') });
        Located(entry, () => Electrode.Parse(spelt));
        return spelt;
    }

    private static ParameterRange Range(Entry entry)
    {
        if (Keys.Any(key => key.Key == entry.Key && key.Key.Contains('_', StringComparison.Ordinal))
            && entry.Key != FigureTable.Gain.Key)
            throw entry.Error($"is in the table [{ParameterTable}]. Move it above that line.");
        Quantity[] ends = [.. entry.Items.Select(entry.Quantity)];
        if (ends.Any(end => end is { Prefix: "M", Unit: null }))
            throw entry.Error("has the prefix M, which a deck reads as milli. Write meg for mega, or m for milli.");
        return ends.Length is 1 or 2 && ends[0].Value <= ends[^1].Value
            ? new ParameterRange(entry.Key, ends[0].Value, ends[^1].Value) { Location = entry.Location }
            : throw entry.Error("takes one value to hold, or a range as [least, most].");
    }

    private static double Positive(Entry entry, string unit) =>
        entry.Items is [var item] && Number(entry, item, unit) is > 0 and var value
            ? value
            : throw entry.Error("takes one number above zero.");

    private static double Number(Entry entry, object item, string unit)
    {
        Quantity quantity = entry.Quantity(item);
        bool peakToPeak = entry.Key.EndsWith("_vpp", StringComparison.Ordinal);
        if (quantity.Unit is { } written && written != unit && !(written == "Vpp" && peakToPeak))
        {
            string[] fitting = [.. Keys.Where(key => written == "Vpp" ? key.Key.EndsWith("_vpp",
                StringComparison.Ordinal) : key.Unit == written)
                .Select(key => key.Key)];
            throw entry.Error($"is {(unit.Length > 0 ? $"in {unit}" : "a plain number")}, but \"{item}\" is in {written}."
                + (fitting.Length > 0 ? $" The nearest key in {written} is '{Nearest(entry.Key, fitting)}'." : ""));
        }
        // SPICE reads M as milli and SI as mega, so the reading that no amplifier could mean is taken for the mistake it is.
        if ((quantity.Prefix, unit) is ("M", "V" or "A" or "W" or "F" or "V/√Hz") or ("m", "Ω"))
            throw entry.Error($"would be {Quantity.Format(quantity.Value, unit)}. Here m is milli, and M or meg is mega.");
        if (quantity is { Prefix.Length: > 0, Unit: null } && unit is "m²" or "dB" or "°")
            throw entry.Error($"is in {unit}, so \"{item}\" is unclear. Write the number with its whole unit.");
        if (unit == "m²" && quantity.Value > 1e-3)
            throw entry.Error($"is in m², so {item} is larger than any chip. Write the unit, as in \"0.05 mm²\".");
        return quantity.Value;
    }

    /// <summary>The key within a few edits, or else the one that shares the most pairs of letters.</summary>
    private static string Nearest(string name, IEnumerable<string> keys)
    {
        HashSet<(char, char)> pairs = Pairs(name);
        return keys.OrderByDescending(key => Spelling.Suggest(name, [key]).Length > 0)
            .ThenByDescending(key => Pairs(key).Count(pairs.Contains) / (double)(pairs.Count + Pairs(key).Count)).First();

        static HashSet<(char, char)> Pairs(string text) => [.. $"_{text}".Zip($"{text}_")];
    }

    private static string Spell(params double[] values) =>
        string.Join(',', values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    private static T Located<T>(Entry entry, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.Location is null)
        {
            throw new InputException(entry.Location, error.Message);
        }
    }
}
