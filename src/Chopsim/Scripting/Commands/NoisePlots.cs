using Chopsim.Netlists;
using Chopsim.Results;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>
/// A noise analysis's vectors under ngspice's names: spectra and totals, of the circuit, of each element and of each
/// mechanism, at the output and referred to the input.
/// </summary>
/// <param name="noise">The result, which may have one more point than the plot.</param>
/// <param name="squared">ngspice's <c>sqrnoise</c>: V²/Hz and V², instead of V/√Hz and V.</param>
/// <param name="listsDevices">Whether the elements' vectors belong to <c>all</c>.</param>
internal sealed class NoisePlots(NoiseResult noise, bool squared, bool listsDevices)
{
    // ngspice has a vector for each of these, even where the model leaves the mechanism out.
    private static readonly Dictionary<char, string[]> Mechanisms = new()
    {
        ['r'] = ["thermal", "1overf"],
        ['d'] = ["rs", "id", "1overf"],
        ['q'] = ["rc", "rb", "re", "ic", "ib", "1overf"],
        ['m'] = ["rd", "rs", "rg", "rbps", "rbpd", "rbpb", "rbsb", "rbdb", "id", "1overf", "igs", "igd", "igb", "corl"],
    };

    private readonly IReadOnlyList<double> frequencies = noise.Vectors[0].Real;

    /// <summary>Completes the plot of the spectra, and returns that of the totals.</summary>
    public DataPlot Fill(DataPlot spectra, bool ofCurrent)
    {
        var totals = new DataPlot(spectra.Type, squared ? "Integrated Noise - V^2 or A^2" : "Integrated Noise", spectra.Title);
        if (squared)
        {
            spectra.Kind += " - (V^2 or A^2)/Hz";
            foreach (Vector each in spectra.All.Where(vector => vector.Name != spectra.ScaleName).ToList())
                spectra.Set(each.Alike(each.Count, i => each[i] * each[i]) with { Name = each.Name, Type = "voltage^2-density" });
        }
        foreach (var (side, referred) in ((string, bool)[])[("inoise", true), ("onoise", false)])
        {
            totals.Set(Total(noise.Contributors.SelectMany(source => source.Mechanisms.Values), referred) with
            {
                Name = $"{side}_total",
                Type = (ofCurrent && !referred ? Vector.Current : Vector.Voltage) + (squared ? "^2" : ""),
            });
            foreach (var (suffix, densities) in noise.Contributors.SelectMany(Parts))
            {
                spectra.Offer(side + suffix, listsDevices && !referred, () => Spectrum(densities, referred, spectra.Scale!));
                totals.Offer($"{side}_total{suffix}", listsDevices, () => Total(densities, referred));
            }
        }
        return totals;
    }

    // An element, and then each of its mechanisms: _r1 and _r1_thermal, but .m1 and .m1.id.
    private static IEnumerable<(string Suffix, double[][] Densities)> Parts(NoiseContributor source)
    {
        string name = ElementName.ToNgspice(source.Element);
        char joint = name[0] == 'm' ? '.' : '_';
        yield return ($"{joint}{name}", [.. source.Mechanisms.Values]);
        foreach (string mechanism in Mechanisms.GetValueOrDefault(name[0]) ?? [])
            yield return ($"{joint}{name}{joint}{mechanism}", source.Mechanisms.TryGetValue(mechanism, out var own) ? [own] : []);
    }

    private Vector Spectrum(double[][] densities, bool referred, Vector sweep) =>
        Vector.Reals(sweep.Count, i => Shown(densities.Sum(density => Density(density, i, referred)))) with { Scale = sweep };

    private double Shown(double power) => squared ? power : Math.Sqrt(power);

    private double Density(double[] output, int point, bool referred) =>
        referred ? output[point] / Math.Pow(noise.Gain[point].Magnitude, 2) : output[point];

    // Between points a mechanism's density is taken as a power of frequency, which is exact for white and flicker noise.
    private Vector Total(IEnumerable<double[]> densities, bool referred) => Vector.Of(Shown(densities.Sum(density =>
        Enumerable.Range(1, frequencies.Count - 1).Sum(i =>
        {
            double low = Density(density, i - 1, referred) * frequencies[i - 1];
            double high = Density(density, i, referred) * frequencies[i];
            bool curved = low > 0 && high > 0 && Math.Abs(high - low) > 1e-6 * low;
            return Math.Log(frequencies[i] / frequencies[i - 1])
                * (curved ? (high - low) / Math.Log(high / low) : (low + high) / 2);
        }))));
}
