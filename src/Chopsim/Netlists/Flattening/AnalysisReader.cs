using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Reads an analysis from a card, or from the control command of the same name.</summary>
internal sealed class AnalysisReader
{
    private const string SweepUsage = "dec|oct|lin points start stop";

    // Leaves room for rounding in a count of steps.
    private const double Slack = 1e-9;

    private static readonly Dictionary<string, string> Usages = new()
    {
        ["op"] = "",
        ["dc"] = "source start stop step [source start stop step]",
        ["ac"] = SweepUsage,
        ["noise"] = $"v(out[,ref]) source {SweepUsage}",
        ["tran"] = "step stop [start [maxstep]] [uic]",
        ["tf"] = "v(out[,ref]) source",
        ["sens"] = $"v(out[,ref]) [ac {SweepUsage}] [by=name,name]",
        ["pss"] = "[fund=frequency]",
        ["pac"] = $"{SweepUsage} [sidebands=-1,0,1]",
        ["pnoise"] = $"v(out[,ref]) source {SweepUsage} [phase=fraction]",
        ["pxf"] = $"v(out[,ref]) {SweepUsage} [sidebands=-1,0,1]",
        ["pstb"] = $"vprobe[,vprobe] {SweepUsage} [mode=dm|cm]",
        ["psens"] = $"v(out[,ref]) [harmonic=k | pac source {SweepUsage} | pnoise {SweepUsage}] [by=name,name]",
    };

    private readonly string type;
    private readonly SourceLocation location;
    private readonly Func<Field, double> number;
    private readonly List<Field> pairs;
    private Queue<Field> words;

    private AnalysisReader(Field[] fields, Func<Field, double> number)
    {
        (type, location, this.number) = (fields[0].Text.TrimStart('.'), fields[0].Location, number);
        words = new(fields.Skip(1).Where(field => field.Name is null));
        pairs = [.. fields.Where(field => field.Name is not null)];
    }

    public static ICollection<string> Names => Usages.Keys;

    private string Form => $".{type} {Usages[type]}".TrimEnd();

    /// <summary>Reads fields whose first is the analysis's name, with or without its dot.</summary>
    public static AnalysisCard Read(Field[] fields, Func<Field, double> number, Action<string> warn)
    {
        var reader = new AnalysisReader(fields, number);
        if (fields[0].Name is not null || !Usages.ContainsKey(reader.type))
            throw new InputException(reader.location, $"Cannot read '{fields[0]}' as an analysis.");
        AnalysisCard card = reader.Card() with { Type = reader.type };
        if (reader.words.Concat(reader.pairs).ToList() is not [var first, ..] extra)
            return card;
        // ngspice reads no further than it needs. On the periodic cards a stray word is more likely a misspelt setting.
        if (reader.type[0] == 'p')
            throw reader.Error($"Unexpected '{first}'");
        warn($"'{string.Join(' ', extra.Take(10))}' is ignored; the form is {reader.Form}.");
        return card;
    }

    /// <summary>Start, start + step, and so on as far as stop.</summary>
    public static double[] Linear(double start, double stop, double step, SourceLocation location)
    {
        double steps = start == stop ? 0 : (stop - start) / step;
        if (steps < 0 || !double.IsFinite(steps))
            throw new InputException(location, $"A step of {step:G6} never leads from {start:G6} to {stop:G6}.");
        return Points(Math.Floor(steps + Slack * (1 + steps)) + 1, location, i =>
            Math.Abs(start + i * step) < Slack * Math.Abs(step) && i > 0 ? 0 : Snap(start + i * step, stop, step));
    }

    /// <summary>Points that are <paramref name="count"/> to each factor of <paramref name="ratio"/>, as far as stop.</summary>
    public static double[] Geometric(double ratio, double count, double start, double stop, SourceLocation location) =>
        Points(Math.Floor(Math.Log(stop / start, ratio) * count + Slack) + 1, location,
            i => Snap(start * Math.Pow(ratio, i / count), stop, stop));

    private static double Snap(double value, double end, double scale) =>
        Math.Abs(value - end) < Slack * Math.Abs(scale) ? end : value;

    private static double[] Points(double count, SourceLocation location, Func<int, double> point) => count <= Limits.SweepPoints
        ? [.. Enumerable.Range(0, (int)count).Select(point)]
        : throw new InputException(location, $"The sweep has {count:G3} points, past the limit of {Limits.SweepPoints:N0}.");

    private AnalysisCard Card() => type switch
    {
        "op" => new OpCard(location),
        "dc" => Dc(),
        "ac" => new AcCard(location, Frequencies()),
        "noise" => Noise(),
        "tran" => Transient(),
        "tf" => new TfCard(location, Output(), Name()),
        "pss" => new PssCard(location,
            (Pair("fund") ?? (words.Count == 1 ? Word() : null)) is { } fund ? Positive(fund, "The fundamental") : null),
        "pac" => new PacCard(location, Frequencies(), Sidebands()),
        "pnoise" => new PnoiseCard(
            location, Output(), Name(), NoiseFrequencies().All, Pair("phase") is { } phase ? number(phase) : null),
        "pxf" => new PxfCard(location, Output(), Frequencies(), Sidebands()),
        "sens" => new SensCard(location, Output(), Next("ac", "dc") == "ac" ? Frequencies() : null, Parameters()),
        "psens" => PeriodicSensitivity(),
        _ => Stability(),
    };

    private DcCard Dc()
    {
        DcSweep inner = Sweep();
        DcSweep? outer = words.Count > 0 ? Sweep() : null;
        return (long)inner.Values.Count * (outer?.Values.Count ?? 1) <= Limits.SweepPoints ? new DcCard(location, inner, outer)
            : throw new InputException(location, $"The two sweeps together pass the limit of {Limits.SweepPoints:N0} points.");

        DcSweep Sweep() => new(Name(), Linear(number(Word()), number(Word()), number(Word()), location));
    }

    private NoiseCard Noise()
    {
        var (output, input, (frequencies, onGrid)) = (Output(), Name(), NoiseFrequencies());
        bool summaries = words.TryPeek(out Field? next) && (next.Text[0] is '{' or '\'' || char.IsAsciiDigit(next.Text[0]))
            && number(Word()) > 0;
        return new NoiseCard(location, output, input, frequencies) { Reported = onGrid, ListsDevices = summaries };
    }

    private TranCard Transient()
    {
        double step = Positive(Word(), "The step"), stop = Positive(Word(), "The stop time"), start = Optional(),
            longest = Optional();
        if (start < 0 || start >= stop || longest < 0)
            throw Error("The start time must lie from zero to below the stop time, and the longest step cannot be negative");
        return new TranCard(location, step, stop, start, longest > 0 ? longest : null, Flag("uic")) { Noise = Flag("noise") };

        double Optional() => words.TryPeek(out Field? next) && !next.IsWord("uic") && !next.IsWord("noise") ? number(Word()) : 0;
    }

    private PstbCard Stability()
    {
        List<string> probes = [Name()];
        if (words.TryPeek(out Field? next) && next.Text is not ("dec" or "oct" or "lin"))
            probes.Add(Name());
        string mode = Pair("mode")?.Text ?? "dm";
        return mode is "dm" or "cm" ? new PstbCard(location, probes, mode == "cm", Frequencies())
            : throw Error($"Unknown mode '{mode}'");
    }

    private PsensCard PeriodicSensitivity()
    {
        var (output, analysis) = (Output(), Next("pac", "pnoise"));
        double harmonic = analysis is null && Pair("harmonic") is { } given ? number(given) : 0;
        return double.IsInteger(harmonic) && harmonic is >= 0 and <= 100_000
            ? new PsensCard(
                location, output, analysis == "pac" ? Name() : null, analysis is null ? null : Frequencies(),
                (int)harmonic, Parameters())
            : throw Error("A harmonic is a whole number from 0 to 100,000");
    }

    private string[]? Parameters() => Pair("by")?.Items().Select(item => item.Text).ToArray();

    // Takes the next word if it is one of some choices.
    private string? Next(params string[] choices) =>
        words.TryPeek(out Field? next) && choices.Contains(next.Text) ? words.Dequeue().Text : null;

    // ngspice stretches the decade sweep of .ac to end on its stop frequency.
    private double[] Frequencies()
    {
        var (spacing, points, stop) = Grid();
        if (spacing != "dec" || points[^1] == stop)
            return points;
        int steps = Math.Max(points.Length - 1, 1);
        return Points(steps + 1, location, i => i == steps ? stop : points[0] * Math.Pow(stop / points[0], (double)i / steps));
    }

    // It does not stretch that of .noise, so the stop frequency is added where the grid falls short of it.
    private (double[] All, int OnGrid) NoiseFrequencies()
    {
        var (_, points, stop) = Grid();
        return (points[^1] < stop * (1 - Slack) ? [.. points, stop] : points, points.Length);
    }

    private (string Spacing, double[] Points, double Stop) Grid()
    {
        string spacing = Word().Text;
        if (spacing is not ("dec" or "oct" or "lin"))
            throw Error($"Unknown sweep '{spacing}'");
        double count = Math.Round(number(Word())), start = Frequency(Word()), stop = Frequency(Word());
        if (count < 1 || stop < start || start < 0 || (start == 0 && spacing != "lin"))
            throw Error("A sweep needs at least one point, and frequencies that rise from above zero");
        return (spacing, spacing != "lin" ? Geometric(spacing == "dec" ? 10 : 2, count, start, stop, location)
            : start == stop ? [start]
            : Points(count, location, i => i == 0 ? start : start + (stop - start) * i / (count - 1)), stop);
    }

    private double Frequency(Field field) =>
        field.Written.EndsWith("MHz", StringComparison.Ordinal) && field.Expression is Expressions.Constant
        ? throw new InputException(
            location, $"SPICE reads '{field}' as millihertz; write {field.Written[..^3]}Meg or {field.Written[..^3]}m.")
        : number(field);

    private int[] Sidebands() => Pair("sidebands") is not { } list ? [0] : [.. list.Items().Select(number).Select(value =>
        double.IsInteger(value) && Math.Abs(value) <= 100_000
            ? (int)value : throw Error("Sidebands are whole numbers up to 100,000")).Distinct()];

    private string Output()
    {
        string text = Word().Text.Replace(" ", "", StringComparison.Ordinal);
        return text switch
        {
            ['v', '(', _, .., ')'] => text,
            ['i', '(', .. var element, ')'] => $"i({ElementName.FromNgspice(element)})",
            _ => throw Error($"'{text}' is not an output"),
        };
    }

    private string Name() => ElementName.FromNgspice(Word().Text);

    private Field Word() => words.TryDequeue(out Field? word) ? word : throw Error("A value is missing");

    private bool Flag(string name)
    {
        int before = words.Count;
        words = new(words.Where(word => !word.IsWord(name)));
        return words.Count < before;
    }

    private Field? Pair(string name) => pairs.Find(pair => pair.Name == name) is { } found && pairs.Remove(found) ? found : null;

    private double Positive(Field field, string what) =>
        number(field) is > 0 and double value ? value : throw Error($"{what} must be positive");

    private InputException Error(string cause) => new(location, $"{cause}; the form is {Form}.");
}
