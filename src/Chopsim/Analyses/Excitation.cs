using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>The independent sources' term u(t), as one analysis sees it.</summary>
internal sealed class Excitation
{
    private readonly (int Plus, int Minus, double Scale, double Constant, Waveform? Waveform)[] sources;
    private readonly Waveform[] waveforms;

    /// <param name="circuit">The circuit whose sources these are.</param>
    /// <param name="waveform">A source's waveform, or null where it is constant.</param>
    /// <param name="constant">The value of a source that has no waveform; by default its DC value.</param>
    public Excitation(
        Circuit circuit, Func<IndependentSource, Waveform?> waveform, Func<IndependentSource, double>? constant = null)
    {
        sources =
        [
            .. circuit.Sources.Select(each =>
                (each.Plus, each.Minus, each.Scale, constant?.Invoke(each) ?? each.Dc, waveform(each))),
        ];
        waveforms = [.. sources.Select(source => source.Waveform).OfType<Waveform>()];
        LongestStep = waveforms.Select(each => each.LongestStep).Append(double.PositiveInfinity).Min();
    }

    public double LongestStep { get; }

    public static Excitation Dc(Circuit circuit) => new(circuit, _ => null);

    /// <summary>The same, but for the sources that are given another waveform.</summary>
    public Excitation With(Circuit circuit, Func<IndependentSource, Waveform?> replacement)
    {
        var own = circuit.Sources.Zip(sources).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        return new Excitation(
            circuit, source => replacement(source) ?? own[source.Name].Waveform, source => own[source.Name].Constant);
    }

    public void Add(double time, double fraction, Span<double> f)
    {
        foreach (var (plus, minus, scale, constant, waveform) in sources)
        {
            double value = fraction * scale * (waveform?.At(time) ?? constant);
            f[plus] += value;
            f[minus] -= value;
        }
        f[0] = 0;
    }

    public double NextCorner(double time)
    {
        double next = double.PositiveInfinity;
        foreach (Waveform waveform in waveforms)
            next = Math.Min(next, waveform.NextCorner(time));
        return next;
    }
}
