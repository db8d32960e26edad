namespace Chopsim.Netlists;

/// <summary>
/// What an independent source's waveform does in the long run. Testbenches write a reset, an enable or a supply's ramp as a
/// pulse that would return or repeat only long after their transient has ended; this tells those from clocks.
/// </summary>
public sealed class SourceWaveform
{
    /// <summary>A level held for about a second, or a period as long, is how a testbench says "for ever".</summary>
    private const double Forever = 0.99;

    /// <summary>A delay or a width under this share of the period is short beside it.</summary>
    private const double ShortShare = 0.05;

    /// <summary>Time constants after which an exponential edge counts as over.</summary>
    private const double ExponentialEdge = 5;

    private SourceWaveform(DeckElement source) => Source = source;

    /// <summary>The V or I element.</summary>
    public DeckElement Source { get; }

    /// <summary>The period as written, s; null for a waveform that ends.</summary>
    public double? Period => Source.Shape switch
    {
        "pulse" when Argument(6) > 0 && Argument(7) == 0 => Argument(6),
        "sin" when Argument(1) != 0 && Argument(2) != 0 && Argument(4) == 0 => 1 / Math.Abs(Argument(2)),
        "pwl" when Source.Parameters.GetValueOrDefault("r", -1) is >= 0 and var from && Points[^1].Time - Delay > from =>
            Points[^1].Time - Delay - from,
        _ => null,
    };

    /// <summary>The level about which a repeating waveform swings, or the last level of its <see cref="StartUp"/>.</summary>
    public double Level => Source.Shape == "sin" || Period is null ? StartUp[^1].Value
        : Source.Shape == "pulse" ? (Argument(0) + Argument(1)) / 2
        : (Points.Min(point => point.Value) + Points.Max(point => point.Value)) / 2;

    /// <summary>
    /// The waveform taken as a single event, in straight lines up to the level at which the circuit is meant to work. That is
    /// the first level after an edge that lasts for a second or for 5 % of the period; failing that, the last level.
    /// </summary>
    public IReadOnlyList<(double Time, double Value)> StartUp
    {
        get
        {
            double lasting = Math.Min(Forever, ShortShare * Period ?? Forever);
            for (int i = 1; i + 1 < Points.Length; i++)
            {
                bool isLevel = Points[i].Value != Points[i - 1].Value && Points[i].Value == Points[i + 1].Value;
                if (isLevel && Points[i + 1].Time - Points[i].Time >= lasting)
                    return Points[..(i + 1)];
            }
            return Points;
        }
    }

    /// <summary>Whether it is a pulse whose first edge comes soon after time zero but not at it, or a narrow one.</summary>
    public bool ActsEarly => Source.Shape == "pulse" && Period is { } period
        && (Delay > 0 && Delay < ShortShare * period || Argument(5) < ShortShare * period);

    /// <summary>Whether its period is a second or more.</summary>
    public bool IsVerySlow => Period >= Forever;

    private double Delay => Source.Shape == "pwl" ? Source.Parameters.GetValueOrDefault("td") : Argument(2);

    private (double Time, double Value)[] Points => field ??= ReadPoints();

    /// <summary>The waveforms of a deck's sources.</summary>
    public static IReadOnlyList<SourceWaveform> In(Deck deck) => In(deck.Elements);

    /// <summary>Whether it could be a reset, an enable or a ramp: it has straight edges and is no phase of a clock.</summary>
    /// <param name="others">The circuit's waveforms. A clock's other phase has the same period and a far different delay.</param>
    public bool MayActOnce(IEnumerable<SourceWaveform> others) => Source.Shape != "sin" && (ActsEarly || IsVerySlow)
        && !others.Any(other => other.Period == Period && Math.Abs(other.Delay - Delay) > 2 * ShortShare * Period);

    /// <summary>The deck with straight lines for this source's waveform, and their last value for its DC value.</summary>
    public Deck Replace(Deck deck, IReadOnlyList<(double Time, double Value)> points) => deck.WithEach(element =>
        element.Name != Source.Name || element.Source is not { } values ? element : element with
        {
            Parameters = element.Parameters.Where(pair => pair.Key is not ("r" or "td")).ToDictionary(),
            Source = values with
            {
                Dc = points[^1].Value,
                Shape = points.Count > 1 ? "pwl" : null,
                Arguments = points.Count > 1 ? [.. points.SelectMany(point => new[] { point.Time, point.Value })] : [],
            },
        });

    internal static IReadOnlyList<SourceWaveform> In(IEnumerable<DeckElement> elements) =>
        [.. elements.Where(element => element is { Shape: "pulse" or "sin" or "pwl" or "exp", ShapeArguments.Count: >= 2 })
            .Select(element => new SourceWaveform(element))];

    private double Argument(int index) => Source.ShapeArguments.ElementAtOrDefault(index);

    private (double Time, double Value)[] ReadPoints()
    {
        double first = Argument(0), second = Argument(1);
        switch (Source.Shape)
        {
            case "pulse":
                double risen = Delay + Argument(3), falls = risen + Argument(5);
                return Argument(5) == 0
                    ? [(Delay, first), (risen, second)]
                    : [(Delay, first), (risen, second), (falls, second), (falls + Argument(4), first)];
            case "exp":
                double returns = Math.Max(Argument(4), Delay), top = Delay + ExponentialEdge * Argument(3);
                return top < returns
                    ? [(Delay, first), (top, second), (returns, second), (returns + ExponentialEdge * Argument(5), first)]
                    : [(Delay, first)];
            case "pwl":
                return [.. Source.ShapeArguments.Chunk(2).Select(pair => (pair[0] + Delay, pair[^1]))];
            default:
                return [(0, first)];
        }
    }
}
