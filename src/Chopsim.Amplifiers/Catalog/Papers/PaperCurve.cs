using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Catalog.Papers;

/// <summary>A plot in a paper, and how to simulate it.</summary>
internal abstract record PaperCurve(string Title);

/// <summary>A datasheet figure against one setting; <c>VariantAt</c> gives the parameters for each of its values.</summary>
internal sealed record SweepCurve(
    string Title, FigureDefinition Figure, CurveAxis X, IReadOnlyList<double> Values, Func<double, FormattableString> VariantAt)
    : PaperCurve(Title);

/// <summary>Gain or noise density against frequency, one line for each variant.</summary>
internal sealed record SpectrumCurve(string Title, bool IsNoise, params IReadOnlyList<(string Label, string Variant)> Lines)
    : PaperCurve(Title);
