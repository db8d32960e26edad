using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>CMRR and PSRR under a stated mismatch, which a symmetric circuit needs in order to have either.</summary>
internal sealed class RejectionWithMismatch : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides =>
        [FigureTable.CmrrWithMismatch, FigureTable.PsrrWithMismatch, FigureTable.SidebandCmrr];

    public override bool RunsApart => true;

    [ModuleInitializer]
    internal static void Register() => Register<RejectionWithMismatch>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("rejection with mismatch");
        var (bench, setup, specimen) = (session.Bench, session.Setup, session.Specimen);
        bool named = setup.MismatchedElements.Count > 0;
        IReadOnlyList<string> names = named ? setup.MismatchedElements : FirstOfEachPair(specimen.Driven);
        if (names.Intersect(bench.ReplacedElements).FirstOrDefault() is { } replaced)
            throw new InputException($"'{replaced}' cannot be mismatched: the bench replaces it when it drives the input.");

        // A chopper cancels whatever mismatch lies behind it, so the default includes one in front of it.
        double lead = setup.SourceImbalance ?? (session.IsDifferential && !named ? 1e3 : 0);
        if (names.Count == 0 && lead == 0)
            return Each(Reading.NotApplicable("no pair of equal R, C or G; name elements with mismatch="));
        string elements = named
            ? $"{string.Join(", ", names)} {100 * setup.Mismatch:G3} % high"
            : $"equal R, C and G pairs {100 * setup.Mismatch:G3} % apart";
        string mismatch = lead == 0 ? elements : $"{Brief(lead, "Ω")} in one lead{(names.Count > 0 ? $" and {elements}" : "")}";

        var circuit = specimen.Variant(mismatch, () => names.Aggregate(
            lead == 0 ? specimen.Driven : specimen.Drive(new Stimulus { Electrodes = (new(0, lead, 0), null) }),
            (deck, name) => deck.WithValue(name, bench.Wiring[name].Value!.Value * (1 + setup.Mismatch))));
        if (circuit.Orbit.IsStable)
            return Read(session, circuit.Orbit, new RejectionRatios(session, circuit, $", {mismatch}"));
        session.Warn($"The amplifier is unstable with {mismatch}.");
        return Each(Reading.Absent(Absence.Unstable, $"unstable with {mismatch}"));
    }

    private static IEnumerable<(FigureDefinition, Reading)> Read(Session session, SteadyState orbit, RejectionRatios ratios)
    {
        yield return (FigureTable.CmrrWithMismatch, ratios.CommonMode());
        yield return (FigureTable.PsrrWithMismatch, ratios.Supplies());
        yield return (FigureTable.SidebandCmrr, !session.IsDifferential ? RejectionRatios.SingleEnded
            : session.ChoppingHarmonic == 0 ? Reading.NotApplicable(Session.NoClock)
            : ratios.Over(SidebandGain(session, orbit, ratios.Frequency)));
    }

    /// <summary>Mismatch between the choppers leaves the band clean: it sends common mode to either side of the clock.</summary>
    private static double SidebandGain(Session session, SteadyState orbit, double frequency)
    {
        IReadOnlyList<string> nodes = session.Terminals.Output;
        int[] sidebands = [-session.ChoppingHarmonic, session.ChoppingHarmonic];
        AnalysisResult response = orbit.Ac([frequency], session.Bench.CommonModeSource, sidebands);
        return sidebands.Max(k =>
            (response[$"v({nodes[0]})@{k}"][0] - (nodes.Count > 1 ? response[$"v({nodes[1]})@{k}"][0] : 0)).Magnitude);
    }

    /// <summary>Pairs up elements of one kind and value in the netlist's order, as the two halves are usually written.</summary>
    private static List<string> FirstOfEachPair(Deck deck) =>
    [
        .. deck.Elements.Where(element => element is { Kind: 'r' or 'c' or 'g', Value: not (null or 0) })
            .GroupBy(element => (element.Kind, Math.Abs(element.Value!.Value), element.Multiplicity))
            .SelectMany(twins => twins.Chunk(2).Where(pair => pair.Length == 2).Select(pair => pair[0].Name)),
    ];
}
