namespace Chopsim.Amplifiers.Catalog;

/// <summary>One of a paper's plots, drawn from simulation.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Lines">Its lines.</param>
public sealed record ReproducedCurve(string Title, CurveAxis X, CurveAxis Y, IReadOnlyList<CurveLine> Lines);

/// <summary>A line of a <see cref="ReproducedCurve"/>.</summary>
/// <param name="Label">Its entry in the legend.</param>
/// <param name="X">Rising values.</param>
/// <param name="Y">One for each; NaN where there is none, as at an unstable setting.</param>
public sealed record CurveLine(string Label, IReadOnlyList<double> X, IReadOnlyList<double> Y);
