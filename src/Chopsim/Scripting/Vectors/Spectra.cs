using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Chopsim.Scripting.Vectors;

/// <summary>Discrete Fourier transforms of a script's vectors. A spectrum is one-sided, and holds peak amplitudes.</summary>
internal static class Spectra
{
    /// <summary>The spectrum of samples at equal steps, which cover <paramref name="span"/> seconds.</summary>
    public static Vector Of(Func<int, Complex> sample, int count, double span, Func<int, double> window, bool twoSided = false)
    {
        Complex[] terms = [.. Enumerable.Range(0, Vector.Checked(count)).Select(i => window(i) * sample(i))];
        double weight = Enumerable.Range(0, count).Sum(window);
        Fourier.Forward(terms, FourierOptions.NoScaling);
        int bins = twoSided ? count : count / 2 + 1;
        return Vector.Complexes(bins, k => terms[k] * (twoSided || k == 0 || 2 * k == count ? 1 : 2) / weight) with
        {
            Scale = Vector.Reals(bins, k => k / span) with { Name = "frequency", Type = "frequency" },
        };
    }

    /// <summary>The function <c>fft()</c>, which has no window. A complex signal's spectrum is two-sided.</summary>
    public static Vector Forward(Workspace workspace, Vector x)
    {
        IReadOnlyList<double>? time = (x.Scale ?? workspace.Plots.Current.Scale)?.Real;
        double step = time?.Count == x.Count && x.Count > 1 ? (time[^1] - time[0]) / (x.Count - 1) : 1;
        if (time?.Count == x.Count
            && Enumerable.Range(1, x.Count - 1).Any(i => Math.Abs(time[i] - time[i - 1] - step) > 1e-3 * step))
            workspace.Warn("fft() needs evenly spaced points; run linearize first.");
        Vector spectrum = Of(i => x[i], x.Count, step * x.Count, _ => 1, twoSided: x.Imaginary is not null);
        workspace.Plots.Current.Set(spectrum.Scale! with { Name = "fft_scale" }, saved: false);
        return spectrum with { Type = x.Type, IsDerived = true };
    }

    /// <summary>The function <c>ifft()</c>: the sum of the spectrum's phasors, whose real part is the signal.</summary>
    public static Vector Inverse(Workspace workspace, Vector x)
    {
        int original = workspace.Plots.Current.Scale?.Count ?? 0;
        var terms = new Complex[Vector.Checked(original / 2 + 1 == x.Count ? original : x.Count)];
        for (int k = 0; k < Math.Min(x.Count, terms.Length); k++)
            terms[k] = x[k];
        Fourier.Inverse(terms, FourierOptions.NoScaling);
        double span = x.Scale is { Count: > 1 } frequency ? 1 / (frequency.Real[1] - frequency.Real[0]) : terms.Length;
        Vector time = Vector.Reals(terms.Length, i => span * i / terms.Length) with { Name = "time", Type = "time" };
        workspace.Plots.Current.Set(time with { Name = "ifft_scale" }, saved: false);
        return Vector.Complexes(terms.Length, i => terms[i]) with { Scale = time };
    }

    /// <summary>The window that <c>specwindow</c> names.</summary>
    public static Func<int, double> Window(Workspace workspace, int count)
    {
        string name = workspace.Variables.Word("specwindow") ?? "hanning";
        int order = workspace.Variables.Whole("specwindoworder", 2, 2, 8);
        return name switch
        {
            "none" or "rectangular" => Cosines(1),
            "hanning" or "hann" or "cosine" => Cosines(0.5, -0.5),
            "hamming" => Cosines(0.54, -0.46),
            "blackman" => Cosines(0.42, -0.5, 0.08),
            "blackmanharris" => Cosines(0.35875, -0.48829, 0.14128, -0.01168),
            "flattop" => Cosines(1, -1.93, 1.29, -0.388, 0.032),
            "bartlet" or "bartlett" or "triangle" => i => 1 - Math.Abs(2.0 * i / count - 1),
            "gaussian" => i => Math.Exp(-0.5 * Math.Pow(order * (2.0 * i / count - 1), 2)),
            _ => throw new CommandException($"Unknown specwindow '{name}'."),
        };

        Func<int, double> Cosines(params double[] terms) => i =>
            terms.Select((term, k) => term * Math.Cos(2 * Math.PI * k * i / count)).Sum();
    }
}
