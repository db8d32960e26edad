using System.Numerics;
using Chopsim.Devices;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>Gathers each noise source's output density, frequency by frequency, into a result by element.</summary>
internal sealed class NoiseTally
{
    private readonly IReadOnlyList<double> frequencies;
    private readonly double[][] densityOfSource, densityOfMechanism;
    private readonly List<NoiseContributor> contributors = [];

    public NoiseTally(NoiseSource[] sources, IReadOnlyList<double> frequencies)
    {
        this.frequencies = frequencies;
        Gain = new Complex[frequencies.Count];
        (densityOfSource, densityOfMechanism) = (new double[sources.Length][], new double[sources.Length][]);
        foreach (var element in sources.Index().GroupBy(source => source.Item.Element))
        {
            double[] white = new double[frequencies.Count], flicker = new double[frequencies.Count];
            var mechanisms = element.Select(source => source.Item.Mechanism).Distinct()
                .ToDictionary(name => name, _ => new double[frequencies.Count]);
            contributors.Add(new NoiseContributor(element.Key, white, flicker) { Mechanisms = mechanisms });
            foreach (var (index, source) in element)
            {
                densityOfSource[index] = source.IsFlicker ? flicker : white;
                densityOfMechanism[index] = mechanisms[source.Mechanism];
            }
        }
    }

    public Complex[] Gain { get; }

    public void Add(int source, int point, double density)
    {
        densityOfSource[source][point] += density;
        densityOfMechanism[source][point] += density;
    }

    public NoiseResult ToResult(string type)
    {
        double[] output = [.. frequencies.Select((_, point) => Math.Sqrt(contributors.Sum(each => each.Total(point))))];
        double[] input = [.. output.Select((density, point) => density / Gain[point].Magnitude)];
        return new NoiseResult(
            type,
            [Frequencies.Vector(frequencies), new("onoise_spectrum", output), new("inoise_spectrum", input)],
            new ResultVector("gain", Gain),
            contributors);
    }
}
