using System.Runtime.ExceptionServices;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.Papers;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>Simulates what a built-in amplifier's paper reports, with the bench that measures any other deck.</summary>
/// <param name="amplifier">The amplifier.</param>
/// <param name="options">Parameters to change in every variant, unless the variant sets them itself.</param>
/// <param name="simulation">Threads, progress and cancellation.</param>
public sealed class Reproduction(BuiltInAmplifier amplifier, DeckOptions? options = null, SimulationOptions? simulation = null)
{
    private readonly Deck deck = amplifier.Load(options);
    private readonly SimulationOptions simulation = simulation ?? new SimulationOptions();
    private readonly List<string> warnings = [];

    /// <summary>The warnings of the datasheets measured so far, each with its variant.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Each published figure beside its closed form and its simulation.</summary>
    /// <param name="groups">The kinds of figure to take; leaving out <see cref="FigureGroups.LargeSignal"/> saves most of the
    /// time.</param>
    /// <exception cref="ConvergenceException">A variant's steady state was not found.</exception>
    public IReadOnlyList<ReproducedFigure> Figures(FigureGroups groups = FigureGroups.All)
    {
        PublishedFigure[] figures = [.. amplifier.Paper.Figures.Where(figure => groups.HasFlag(figure.Group))];
        var variants = figures.GroupBy(figure => figure.Variant)
            .Select(variant => (variant.Key, Groups: variant.Aggregate(FigureGroups.None, (all, figure) => all | figure.Group)))
            .ToArray();
        var results = variants.Zip(Measure(variants, curves: false)).ToDictionary(pair => pair.First.Key, pair => pair.Second);
        return [.. figures.Select(figure => Compare(figure, results[figure.Variant]))];
    }

    /// <summary>The paper's plots.</summary>
    /// <exception cref="ConvergenceException">A variant's steady state was not found.</exception>
    public IReadOnlyList<ReproducedCurve> Curves() =>
        [.. amplifier.Paper.Curves.Select(curve => curve is SweepCurve sweep ? Draw(sweep) : Draw((SpectrumCurve)curve))];

    private static ReproducedFigure Compare(PublishedFigure published, Result result)
    {
        Figure measured = published.Reader is var (label, unit, read)
            ? new Figure(published.Name, "", label, unit) { Value = read(result.Sheet) }
            : result.Figure(published.Name);
        return new ReproducedFigure
        {
            Name = published.Name,
            Label = measured.Label,
            Unit = measured.Unit,
            Condition = published.Condition,
            Settings = published.Variant,
            Published = published.Value,
            ClosedForm = result.ClosedForms.TryGetValue(published.Name, out double estimate) ? estimate : null,
            Simulated = measured.Value,
            Aim = published.Aim,
            FittedBy = published.FittedBy,
            Assumes = published.Assumes,
            Basis = published.FittedBy is not null ? FigureBasis.Fitted
                : published.Assumes is not null ? FigureBasis.Assumed
                : published.IsByConstruction ? FigureBasis.ByConstruction
                : FigureBasis.Predicted,
            Note = measured.Value is null ? $"No simulated value: {measured.Note}. {published.Note}".TrimEnd() : published.Note,
        };
    }

    private ReproducedCurve Draw(SweepCurve curve)
    {
        FigureGroups group = curve.Figure.Group;
        Result[] results =
            Measure([.. curve.Values.Select(x => (FormattableString.Invariant(curve.VariantAt(x)), group))], curves: false);
        Figure figure = results[0].Figure(curve.Figure.Key);
        return new(curve.Title, curve.X,
            new CurveAxis(figure.Label, figure.Unit, IsLogarithmic: group == FigureGroups.Impedance),
        [
            new("simulated", curve.Values, [.. results.Select(result => result.Sheet[curve.Figure.Key] ?? double.NaN)]),
            new("closed form", curve.Values,
                [.. results.Select(result => result.ClosedForms.GetValueOrDefault(curve.Figure.Key, double.NaN))]),
        ]);
    }

    private ReproducedCurve Draw(SpectrumCurve curve)
    {
        FigureGroups group = curve.IsNoise ? FigureGroups.Noise : FigureGroups.Corners;
        Result[] results = Measure([.. curve.Lines.Select(line => (line.Variant, group))], curves: true);
        return new(curve.Title, new CurveAxis("Frequency", "Hz", IsLogarithmic: true),
            curve.IsNoise
                ? new CurveAxis("Input noise", "V/√Hz", IsLogarithmic: true)
                : new CurveAxis("Gain", "dB", IsLogarithmic: false),
            [.. curve.Lines.Zip(results, (line, result) => Line(line.Label, result.Sheet))]);

        CurveLine Line(string label, Datasheet sheet) => (sheet.Noise?.Spectrum, sheet.Gain) switch
        {
            ({ } noise, _) =>
                new(label, [.. noise.Select(point => point.Frequency)], [.. noise.Select(point => Math.Sqrt(point.Total))]),
            (_, { } gain) when !curve.IsNoise =>
                new(label, gain.Frequencies, [.. gain.Values.Select(value => 20 * Math.Log10(value.Magnitude))]),
            _ => new(label, [], []),
        };
    }

    /// <summary>Variants are independent, so each gets one thread.</summary>
    private Result[] Measure((string Settings, FigureGroups Groups)[] variants, bool curves)
    {
        var results = new Result[variants.Length];
        int threads = Workers.Count(simulation.Threads);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = simulation.Cancellation };
        try
        {
            Parallel.For(
                0, variants.Length, parallel, i => results[i] = Measure(variants[i].Settings, variants[i].Groups, curves));
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
        foreach (var (variant, result) in variants.Zip(results))
            warnings.AddRange(result.Sheet.Warnings.Select(warning => $"{Title(variant.Settings)}: {warning}"));
        return results;
    }

    private Result Measure(string settings, FigureGroups groups, bool curves)
    {
        simulation.Progress?.Report(Title(settings));
        Deck variant = deck.WithParameters(Variant.Parse(settings));
        // The papers measure from a signal generator, not through electrodes.
        AmplifierSetup setup = AmplifierSetup.Read(variant) with { Electrode = null };
        var alone = simulation with { Threads = 1, Progress = null };
        try
        {
            var sheet = Datasheet.Measure(
                variant, new() { Setup = setup, Groups = groups, Curves = curves, Simulation = alone, FirstChannelOnly = true });
            return new Result(sheet, amplifier.Estimate(variant, setup));
        }
        catch (ConvergenceException error)
        {
            throw new ConvergenceException($"{Title(settings)}: {error.Message}");
        }
    }

    private string Title(string settings) => settings == "" ? amplifier.Name : $"{amplifier.Name} with {settings}";

    private sealed record Result(Datasheet Sheet, IReadOnlyDictionary<string, double> ClosedForms)
    {
        public Figure Figure(string name) => Sheet.Figures.Single(figure => figure.Name == name);
    }
}
