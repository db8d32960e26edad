using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation.Mismatch;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation;

/// <summary>
/// What mismatch does to an amplifier's first channel. The sensitivities to every random draw make a first-order model of
/// a chip, and a few real samples check it, figure by figure.
/// </summary>
public sealed class ChipSpread
{
    // Enough to place the three-sigma chip within about 2 %.
    private const int ModelChips = 30_000;
    private const double ThreeSigma = 0.9973;

    // What the model leaves out is about independent of it, so this share of its rms would add 3 %. A ratio in dB may be
    // 0.6 dB out.
    private const double AllowedResidual = 0.25, AllowedForRatios = 0.4;

    // A figure that moves by less than this share of itself is not told from the simulation's own error.
    private const double Unresolved = 1e-6;

    // With these a normal deviation is known to 13 %.
    private const int FewestToStandAlone = 30;

    private readonly Dictionary<FigureDefinition, double[]> modelled;

    private ChipSpread(ChipModel model)
    {
        var variances = model.Observables.ToDictionary(each => each, each => Variances(each, model));
        var methods = model.Observables.ToDictionary(each => each, each => MethodFor(each, variances[each].Sum(), model));
        Observable[] linear = [.. model.Observables.Where(observable => methods[observable] == SpreadMethod.FirstOrder)];
        double[][] chips = new LinearChips(model.Nominal, model.Slopes).Draw(ModelChips, linear);
        modelled = linear.Select(observable => observable.Figure).Zip(chips).ToDictionary();
        Figures = [.. model.Observables.Select(each => Summarise(each, methods[each], variances[each], model))];
        Notes = [.. model.Notes];
        Failure = model.Failure;
    }

    /// <summary>Offset, ripple, gain, supply current, CMRR, PSRR and crosstalk, where the amplifier has them.</summary>
    public IReadOnlyList<FigureSpread> Figures { get; }

    /// <summary>What varies, and what does not.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Set where a sample chip was unstable or had no steady state; then no figure has a spread.</summary>
    public string? Failure { get; }

    /// <summary>Estimates the spread with the libraries' mismatch switched on. Null if nothing in the deck is random.</summary>
    /// <param name="deck">The deck that was measured.</param>
    /// <param name="nominal">Its datasheet, of a stable amplifier, with its gain.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="InputException">A spread does not fit the deck, or the datasheet has no gain.</exception>
    /// <exception cref="ConvergenceException">The nominal chip's steady state was not found.</exception>
    public static ChipSpread? Estimate(Deck deck, Datasheet nominal, SpreadOptions? options = null)
    {
        if (nominal.Gain is null)
            throw new InputException("A spread needs the datasheet of a stable amplifier, with its gain.");
        options ??= new SpreadOptions();
        var plan = new SweepPlan
        {
            // Blocks are quick, and enough of them meet the rare chip that drives a stage to its limit.
            Samples = options.Samples ?? (nominal.Testbench.Wiring.HasTransistors ? 4 : 100),
            Spreads = options.Spreads,
            FixedParameters = options.FixedParameters,
        };
        return ChipModel.Of(deck, nominal, plan) is { } model ? new ChipSpread(model) : null;
    }

    /// <summary>
    /// The share of chips that meet a specification, from 0 to 1. Figures that mismatch is not followed in, such as noise,
    /// keep their nominal verdicts. Null if a limited figure has no first-order model, or a nominal verdict is undetermined.
    /// </summary>
    public double? Yield(Compliance nominal)
    {
        bool[] passes = [.. Enumerable.Repeat(nominal.IsStable, ModelChips)];
        foreach (Verdict verdict in nominal.Verdicts)
        {
            Requirement limit = verdict.Requirement;
            double[]? chips = modelled.GetValueOrDefault(limit.Subject);
            bool varies = Figures.Any(each => each.Figure == limit.Subject && each.Method != SpreadMethod.Unmoved);
            if (chips is null && (varies || verdict.Outcome == Outcome.Undetermined))
                return null;
            for (int i = 0; i < passes.Length; i++)
                passes[i] &= chips is null ? verdict.Passed : limit.IsMetBy(Size(limit.Subject, chips[i]));
        }
        return Failure is null ? passes.Count(passed => passed) / (double)ModelChips : null;
    }

    private static double Size(FigureDefinition figure, double value) =>
        figure.Better == Better.NearerZero ? Math.Abs(value) : value;

    private static SpreadMethod MethodFor(Observable observable, double variance, ChipModel model)
    {
        if (model.Failure is not null)
            return SpreadMethod.None;
        double Power(Complex[] of, Complex[] about) =>
            observable.Parts(of).Zip(observable.Parts(about), (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum();
        double nominal = observable.Parts(model.Nominal).Sum(part => part.Magnitude * part.Magnitude);
        double moved = model.Samples.Select(chip => Power(chip.Simulated, model.Nominal)).Append(variance).Max();
        if (moved < Math.Pow(observable.Resolution, 2) + Math.Pow(Unresolved, 2) * nominal)
            return SpreadMethod.Unmoved;
        double left = model.Samples.Average(chip => Power(chip.Simulated, chip.Predicted));
        double allowed = observable.IsRatio ? AllowedForRatios : AllowedResidual;
        return left <= allowed * allowed * (variance + (observable.IsUnwanted ? nominal : 0)) ? SpreadMethod.FirstOrder
            : model.Samples.Length >= FewestToStandAlone ? SpreadMethod.Samples
            : SpreadMethod.None;
    }

    // Each draw's part in the variance.
    private static double[] Variances(Observable observable, ChipModel model)
    {
        const double Small = 1e-3;
        Complex[] nominal = observable.Parts(model.Nominal);
        return [.. model.Slopes.Select(slopes => observable.Parts([.. model.Nominal.Zip(slopes, (at, by) => at + Small * by)])
            .Zip(nominal, (moved, still) => Math.Pow((moved - still).Magnitude / Small, 2)).Sum())];
    }

    private FigureSpread Summarise(Observable observable, SpreadMethod method, double[] variances, ChipModel model)
    {
        FigureDefinition figure = observable.Figure;
        double[] samples = [.. model.Samples.Select(chip => observable.Value(chip.Simulated))];
        if (method is SpreadMethod.None or SpreadMethod.Unmoved)
            return new FigureSpread(figure, method, samples) { Sigma = method == SpreadMethod.Unmoved ? 0 : null };
        bool isModelled = modelled.TryGetValue(figure, out double[]? chips);
        chips ??= samples;
        double mean = chips.Average(), sign = figure.IsRejection ? -1 : 1;
        double Quantile(Func<double, double> badness) =>
            chips.Select(badness).Order().ElementAt((int)(ThreeSigma * chips.Length));
        var (devices, pairs) = isModelled ? Blame.Of(model, variances) : ([], []);
        return new FigureSpread(figure, method, samples)
        {
            Rms = figure.Unit == "dB"
                ? sign * 10 * Math.Log10(chips.Average(level => Math.Pow(10, sign * level / 10)))
                : Math.Sqrt(chips.Average(value => value * value)),
            Sigma = Math.Sqrt(chips.Sum(value => (value - mean) * (value - mean)) / (chips.Length - 1)),
            Worst = !isModelled ? null
                : figure.Better == Better.OnTarget ? mean - Quantile(value => Math.Abs(value - mean))
                : sign * Quantile(value => sign * Size(figure, value)),
            Devices = devices,
            Pairs = pairs,
        };
    }
}
