using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Readings;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting;

/// <summary>
/// The circuit as a script has changed it. <c>reset</c> goes back to the deck, with the parameters altered so far.
/// </summary>
internal sealed class LoadedCircuit
{
    private readonly Workspace workspace;
    private readonly Deck original;
    private readonly SimulationOptions options;
    private readonly OrderedDictionary<string, Func<Deck, Deck>> alterations = [];
    private readonly Dictionary<string, Field> parameters = [];
    private readonly List<(string Name, SourceLocation Location)> saves = [];
    private readonly HashSet<string> tried = [];
    private Deck loaded;
    private Deck? altered;
    private Simulator? simulator;
    private DeviceReadings? readings;
    private RandomDraws seeds;
    private SourceLocation? unappliedParameter, unusedAlteration;
    private int analyses;
    private bool failed;

    public LoadedCircuit(Workspace workspace, Deck deck, SimulationOptions options)
    {
        (this.workspace, original, loaded, this.options) = (workspace, deck, deck, options);
        seeds = new RandomDraws(deck.Seed, "reset");
        // These options steer what a script keeps and writes.
        foreach (Field option in deck.OtherOptions)
            workspace.Variables.Set(option.Name ?? option.Text, option.Name is null ? [] : [option.Text]);
        ReadsDevices = SavesCurrents || Commands.CardRunner.Reports(deck).Concat(deck.Cards("save")).Concat(deck.Cards("probe"))
            .Any(card => card.Statement.Written.Contains('@', StringComparison.Ordinal));
    }

    /// <summary>
    /// Whether sweeps must keep the devices' inner nodes, so that quantities such as gm can be worked out along them.
    /// </summary>
    public bool ReadsDevices { get; set; }

    public bool RanCards { get; set; }

    public HashSet<string> TypesRun { get; } = [];

    public bool SavesCurrents => !workspace.Variables.IsSet("nosavecurrents") && workspace.Variables.Names
        .Any(name => name.StartsWith("savecurrents", StringComparison.Ordinal) && workspace.Variables.IsSet(name));

    public Deck Deck => altered ??= alterations.Values.Aggregate(loaded, (deck, edit) => edit(deck));

    /// <summary>The deck without the script's alterations, in which names can be checked cheaply.</summary>
    public Deck Loaded => loaded;

    public SimulationOptions Options => options;

    /// <summary>Kept until the circuit changes, so that analyses share its operating point and steady state.</summary>
    public Simulator Simulator => simulator ??= new Simulator(Deck, options);

    /// <summary>The devices' state in the latest analysis.</summary>
    public DeviceReadings Readings
    {
        get => readings ??= failed ? throw new CommandException("The latest analysis failed, so no device has a state to read.")
            : new DeviceReadings(Deck, Simulator, null, null, options.Cancellation);
        set => (readings, failed) = (value, false);
    }

    /// <summary>The signals that <c>save</c>, <c>.save</c> and <c>.probe</c> name.</summary>
    public IEnumerable<(string Name, SourceLocation Location)> Saves =>
        Deck.Cards("save").Concat(Deck.Cards("probe")).SelectMany(
            card => SavedNames(card.Statement.Rest, card.Location).Where(name => !Probes.Handles(card, name, Deck))
                .Select(name => (InScope(name, card), card.Location)))
            .Concat(saves);

    /// <summary>Builds the equations, so that a faulty circuit is refused.</summary>
    public void Check() => workspace.Warn(Simulator.Warnings);

    public void ForgetReadings() => (readings, failed) = (null, true);

    public void BeginAnalysis()
    {
        if (++analyses > ScriptLimits.Analyses)
            throw CommandException.PastLimit(ScriptLimits.Analyses, "analyses");
        unusedAlteration = null;
        if (unappliedParameter is { } line)
            workspace.Warn(
                [$"{line}: alterparam takes effect only at the next 'reset', as in ngspice; an analysis ran without one."]);
    }

    /// <summary>An edit that lasts until <c>reset</c>. A later one with the same key replaces it.</summary>
    public void Alter(string key, Func<Deck, Deck> edit)
    {
        alterations.Remove(key);
        alterations[key] = edit;
        (altered, simulator, unusedAlteration) = (null, null, workspace.Location);
        readings = readings?.Plot is null ? null : readings;
    }

    /// <summary>Builds the equations with an edit whose key is new, so that a faulty edit is refused.</summary>
    public void TryOnce(string key, Func<Deck, Deck> edit)
    {
        if (!tried.Contains(key))
            _ = new Simulator(edit(Deck), options);
        tried.Add(key);
    }

    public void AlterParameter(string key, Field definition) =>
        (parameters[key], unappliedParameter) = (definition, workspace.Location);

    public void SetSeed(int seed) => seeds = new RandomDraws(seed, "reset");

    /// <summary>
    /// Reads the deck afresh, which draws its random parameters anew: that is how ngspice scripts do Monte Carlo.
    /// </summary>
    public void Reset()
    {
        if (unusedAlteration is { } line)
            workspace.Warn(
                [$"{line}: A 'reset' undoes this change, as in ngspice, before any analysis uses it. Put it after the reset."]);
        int seed = 1 + (int)((seeds.Uniform() + 1) / 2 * (int.MaxValue - 1));
        loaded = original.WithDefinitions(parameters, seed);
        alterations.Clear();
        saves.Clear();
        (altered, simulator, readings, unappliedParameter, unusedAlteration) = (null, null, null, null, null);
        DefineConstants();
    }

    /// <summary>Does some work on another deck, such as one step of a <c>.step</c>.</summary>
    public void Using(Deck deck, Action work)
    {
        if (deck == Deck)
        {
            work();
            return;
        }
        var before = (altered, simulator);
        (altered, simulator) = (deck, null);
        try
        {
            work();
        }
        finally
        {
            (altered, simulator) = before;
        }
    }

    /// <summary>Makes the <c>.csparam</c> values vectors.</summary>
    public void DefineConstants()
    {
        foreach (DeckCard card in loaded.Cards("csparam"))
        {
            foreach (Field field in card.Statement.Fields.Skip(1))
            {
                string name = field.Name ?? throw card.Statement.Error($"Expected name=value in .csparam, but found '{field}'.");
                workspace.Plots.Constants.Set(Vector.Of(card.Number(field)) with { Name = name });
            }
        }
    }

    public void Save(string text, SourceLocation location) =>
        saves.AddRange(SavedNames(text, location).Select(name => (name, location)).Except(saves).ToList());

    public double? Parameter(string name) => name == "temper" ? Deck.Temperature : Deck.Parameter(name);

    /// <summary>
    /// A device quantity such as <c>@m1[gm]</c>: along the plot's sweep if it was saved, else at the latest point.
    /// </summary>
    public Vector Reading(string name, DataPlot plot)
    {
        var (element, quantity) = DeviceReadings.Parse(name);
        return plot.Find(name) is { Count: > 1 } saved ? saved
            : StatedValues.Find(Deck, element, quantity) ?? plot.Find(name) ?? Readings.Latest(element, quantity);
    }

    /// <summary>The current of an element that has no branch, such as <c>i(r1)</c>; null if there is no such element.</summary>
    public Vector? Current(string element, DataPlot plot) =>
        Deck.Flat.Elements.Any(each => each.Name == ElementName.FromNgspice(element)) && readings is { } latest
            && latest.Plot == plot
            ? latest.Along(ElementName.FromNgspice(element), "i") : null;

    public static IEnumerable<string> SavedNames(string text, SourceLocation location) =>
        FieldSplitter.Split(text, location)
            .Select(field => field.Text.Replace("\"", "", StringComparison.Ordinal).Replace(" ", "", StringComparison.Ordinal));

    // xschem puts an ammeter's .save inside its subcircuit.
    private static string InScope(string name, DeckCard card) => card.Scope.Caller is null ? name : name switch
    {
        "all" => name,
        ['v', '(', .. var nodes, ')'] => $"v({string.Join(',', nodes.Split(',').Select(card.Scope.Node))})",
        ['i', '(', .. var element, ')'] => $"i({card.Scope.Reference(element)})",
        ['@', .. var reading] => $"@{card.Scope.Reference(reading)}",
        _ => card.Scope.Node(name),
    };
}
