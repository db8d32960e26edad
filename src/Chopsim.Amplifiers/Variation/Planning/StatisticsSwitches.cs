using Chopsim.Amplifiers.Processes;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Planning;

/// <summary>A deck made ready for Monte Carlo, by the sections and parameters that its libraries want for it.</summary>
internal sealed class StatisticsSwitches
{
    private const string BlockSwitch = "mismatch";

    // GF180MCU, SKY130 and the block library.
    private static readonly (string Name, VariationKinds Kind)[] Known =
    [
        ("sw_stat_mismatch", VariationKinds.Mismatch), ("sw_stat_global", VariationKinds.Process),
        ("mc_mm_switch", VariationKinds.Mismatch), ("mc_pr_switch", VariationKinds.Process),
        (BlockSwitch, VariationKinds.Mismatch),
    ];

    private readonly Dictionary<string, double> values = [];
    private readonly VariationKinds off;
    private readonly HashSet<string> ownFiles;

    public StatisticsSwitches(Deck deck, SweepPlan plan)
    {
        bool atCorner = plan.Corners.Count > 0 || deck.Libraries.Any(ProcessCorners.IsSkewed);
        VariationKinds wanted = plan.Vary
            ?? (atCorner ? VariationKinds.Mismatch : VariationKinds.Mismatch | VariationKinds.Process);
        string[] swept = [.. plan.Grid.Select(axis => axis.Name.ToLowerInvariant())];
        var switches = Known.Where(each => deck.Parameters.ContainsKey(each.Name)
            && (each.Name != BlockSwitch || ScalesOnlyDraws(deck))).ToArray();
        ownFiles = [.. deck.Libraries.Select(library => library.Location.File)];
        foreach (var (name, kind) in switches)
        {
            double given = deck.Parameters[name];
            values[name] = plan.FixedParameters.Contains(name) ? given : !wanted.HasFlag(kind) ? 0 : given != 0 ? given : 1;
            Kinds |= values[name] != 0 || swept.Contains(name) ? kind : 0;
            off |= kind;
        }
        off &= ~Kinds;
        Deck = Kinds.HasFlag(VariationKinds.Process) ? WithProcess(deck) : deck.WithParameters(values);
        if (!Draws(Deck).Any(draw => draw.IsGlobal && !ownFiles.Contains(draw.Location.File)))
            (LacksProcess, Kinds) = (Kinds.HasFlag(VariationKinds.Process), Kinds & ~VariationKinds.Process);
        if ((plan.Vary & ~Kinds) is { } lacking and not VariationKinds.None && !Draws(Deck).Any(draw => KindOf(draw) == lacking))
        {
            throw new InputException(
                $"The deck has no {(lacking == VariationKinds.Process ? "process" : "mismatch")} statistics to switch on"
                + (deck.Libraries.Count > 0 ? $" with the library sections {ProcessCorners.Sections(deck)}." : "."));
        }
    }

    /// <summary>The deck with its switches set.</summary>
    public Deck Deck { get; }

    /// <summary>The kinds that a switch has turned on.</summary>
    public VariationKinds Kinds { get; }

    /// <summary>Whether the process switch is on but these sections draw nothing, as in the corners of classic SKY130.</summary>
    public bool LacksProcess { get; }

    public IEnumerable<string> Settings => values.Select(pair => FormattableString.Invariant($"{pair.Key}={pair.Value}"));

    /// <summary>Whether any instance of a deck has a draw of its own.</summary>
    public static bool HasMismatch(Deck deck) => deck.Draws.Any(draw => KindOf(draw) == VariationKinds.Mismatch);

    /// <summary>A deck's draws, without those that a library makes and then multiplies by a switch that is off.</summary>
    public IEnumerable<RandomDraw> Draws(Deck deck) =>
        deck.Draws.Where(draw => !off.HasFlag(KindOf(draw)) || ownFiles.Contains(draw.Location.File));

    private static VariationKinds KindOf(RandomDraw draw) => draw.IsGlobal ? VariationKinds.Process : VariationKinds.Mismatch;

    // A user's own parameter of that name may be a fixed imbalance, which must not be set to 1.
    private static bool ScalesOnlyDraws(Deck deck)
    {
        Deck With(double value) => deck.WithParameters(new Dictionary<string, double> { [BlockSwitch] = value });
        static double[] Values(Deck of) =>
            [.. of.Elements.SelectMany(element => element.ShapeArguments.Concat(element.Parameters.Values)
                .Append(element.Value ?? 0))];
        try
        {
            Deck without = With(0), with = With(1);
            return Values(without.WithCentredDraws()).SequenceEqual(Values(with.WithCentredDraws()))
                && !Values(without).SequenceEqual(Values(with));
        }
        catch (InputException)
        {
            return false;
        }
    }

    // GF180MCU keeps its global statistics in sections of their own. SKY130's combined models have them in every corner.
    private Deck WithProcess(Deck deck) => ProcessCorners.ReplaceTypical(deck, "statistical").WithParameters(values);
}
