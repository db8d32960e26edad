namespace Chopsim.Scripting.Vectors;

/// <summary>A run's plots, of which one is current. The plot <c>const</c> is seen from every other.</summary>
internal sealed class PlotList
{
    private readonly OrderedDictionary<string, DataPlot> plots = [];
    private int number = 1;
    private long sizeOfOthers;

    public PlotList()
    {
        plots[Constants.Name] = Current = Constants;
        (string, double)[] values =
        [
            ("pi", Math.PI), ("e", Math.E), ("c", 299792458), ("kelvin", -Physics.ZeroCelsius),
            ("echarge", Physics.ElementaryCharge),
            ("boltz", Physics.Boltzmann), ("planck", 6.62607015e-34), ("yes", 1), ("true", 1), ("no", 0), ("false", 0),
        ];
        foreach (var (name, value) in values)
            Constants.Set(Vector.Of(value) with { Name = name }, saved: false);
        Constants.Set(new Vector([0], [1]) { Name = "i" }, saved: false);
    }

    public DataPlot Constants { get; } = new("const", "constants", "Constant values");

    public DataPlot Current { get; set; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<DataPlot> All => plots.Values;

    /// <summary>
    /// Names the plot and makes it current. As in ngspice, all types share one number, which rises when a name is taken.
    /// </summary>
    public void Add(DataPlot plot)
    {
        if (plots.Count > 2 * ScriptLimits.Analyses)
            throw CommandException.PastLimit(2 * ScriptLimits.Analyses, "plots");
        sizeOfOthers += All[^1].Size;
        while (plots.ContainsKey($"{plot.Type}{number}"))
            number++;
        plots[plot.Name = $"{plot.Type}{number}"] = Current = plot;
        CheckSize();
    }

    public void CheckSize()
    {
        if (sizeOfOthers + Current.Size > ScriptLimits.ValuesHeld)
            throw CommandException.PastLimit(ScriptLimits.ValuesHeld, "numbers held at once; free old plots with 'destroy'");
    }

    /// <summary>A plot by its name, or the newest of a type.</summary>
    public DataPlot? Named(string name) =>
        plots.GetValueOrDefault(name is "constants" ? "const" : name) ?? plots.Values.LastOrDefault(plot => plot.Type == name);

    /// <summary>A vector of the current plot, of the constants, or as <c>plot.name</c> of another plot.</summary>
    public Vector? Find(string name) => Current.Find(name) ?? Constant(name)
        ?? (name.IndexOf('.', StringComparison.Ordinal) is > 0 and int dot ? Named(name[..dot])?.Find(name[(dot + 1)..]) : null);

    /// <summary>The plot in which <c>let</c> puts a name, and the name within it.</summary>
    public (DataPlot Plot, string Name) Home(string name)
    {
        if (Current.Find(name) is null && name.IndexOf('.', StringComparison.Ordinal) is > 0 and int dot
            && Named(name[..dot]) is { } other)
            return (other, name[(dot + 1)..]);
        return (Current.Find(name) is null && Constant(name) is not null ? Constants : Current, name);
    }

    public void Select(string name)
    {
        if (name is "previous" or "next")
            Current = All[Math.Clamp(plots.IndexOf(Current.Name) + (name == "next" ? 1 : -1), 0, plots.Count - 1)];
        else if (Language.Words.First(name).Word == "new")
            Add(new DataPlot("unknown", "unknown", "Anonymous"));
        else if (name.Length > 0)
            Current = Named(name) ?? throw Missing(name);
    }

    public void Destroy(List<string> names)
    {
        DataPlot[] doomed = names is ["all"] ? [.. All] : names is []
            ? [Current] : [.. names.Select(name => Named(name) ?? throw Missing(name))];
        foreach (DataPlot plot in Enumerable.Reverse(doomed).Where(plot => plot != Constants))
            plots.Remove(plot.Name);
        number = names is ["all"] ? 1 : number;
        Current = plots.ContainsKey(Current.Name) ? Current : All[^1];
        sizeOfOthers = All.SkipLast(1).Sum(plot => plot.Size);
    }

    public CommandException NoVector(string name)
    {
        string hint = All.LastOrDefault(plot => plot.Find(name) is not null) is { } other
            ? $" It is in another plot: write {other.Name}.{name}."
            : Spelling.Suggest(DataPlot.Key(name), Current.Names.Concat(Constants.All.Select(vector => vector.Name)));
        return new CommandException($"There is no vector '{name}' in plot {Current.Name}.{hint}");
    }

    // v(c) must never turn out to be the speed of light.
    private Vector? Constant(string name) => name.StartsWith("v(", StringComparison.Ordinal) ? null : Constants.Find(name);

    private CommandException Missing(string name) =>
        new($"There is no plot '{name}'; the latest are {string.Join(", ", plots.Keys.TakeLast(6))}.");
}
