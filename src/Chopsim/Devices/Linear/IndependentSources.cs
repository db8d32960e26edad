using System.Numerics;
using Chopsim.Devices.Waveforms;
using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>V and I elements. Their values belong to u(t), which the analyses add.</summary>
internal static class IndependentSources
{
    public static void Add(LinearNetwork network, FlatElement element)
    {
        SourceValues values = element.Source ?? new SourceValues(element.Value, 0, 0, null, []);
        element.CheckParameters(values.Shape == "pwl" ? ["r", "td"] : []);
        var waveform = WaveformFactory.For(network.Builder, element, values);
        double dc = element.Finite(values.Dc ?? waveform?.Invoke(1, 1).At(0) ?? 0, "DC value");
        var (sine, cosine) = double.SinCosPi(element.Finite(values.AcPhase, "phase") / 180);
        Complex ac = element.Finite(values.AcMagnitude, "magnitude") * new Complex(cosine, sine);

        if (element.Kind == 'v')
        {
            int branch = network.AddBranch(element, "dc", dc);
            network.Builder.Add(new IndependentSource(element.Name, element.Location, 0, branch, dc, ac, waveform));
            return;
        }
        var (plus, minus) = network.Terminals(element);
        network.Builder.Add(new IndependentSource(element.Name, element.Location, plus, minus, dc, ac, waveform)
        {
            Scale = element.Multiplicity,
        });
    }
}
