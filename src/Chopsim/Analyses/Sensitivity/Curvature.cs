using System.Numerics;
using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>
/// How a gain or noise depends on the state that it is taken about, by differences of the devices' own equations.
/// </summary>
internal static class Curvature
{
    private const double SignalVolts = 1e-4, NoiseVolts = 1e-6, NoiseAmperes = 1e-12;

    /// <summary>
    /// The gradient by x of λf·G δx + λq·C δx, at each instant. Second derivatives commute, so it is the change of G and C
    /// along δx, transposed, times λ: four evaluations serve every unknown.
    /// </summary>
    public static Complex[][] OfGain(Equations equations, Instant[] instants, AdjointWeights adjoint, Complex[][] signal)
    {
        Complex[][] gradient = [.. instants.Select(_ => new Complex[equations.Circuit.Size])];
        if (equations.Context.IsLinear)
            return gradient;
        // A pin's term is already among the weights on charge.
        Equations unpinned = equations with { Pins = [] };
        var (rows, columns) = (equations.Circuit.Pattern.Rows, equations.Circuit.Pattern.Columns);
        bool[] isVoltage = equations.Context.Signals.IsVoltage;
        Evaluation[] Workspace() => [new(equations.Circuit), new(equations.Circuit)];
        equations.Context.InParallel(instants.Length, Workspace, (index, sides) =>
        {
            var (x, discrete, time) = instants[index];
            double step = SignalVolts / signal[index].Where((_, i) => isVoltage[i]).Max(each => each.Magnitude);
            foreach (Complex part in double.IsFinite(step) ? (Complex[])[Complex.One, Complex.ImaginaryOne] : [])
            {
                double[] along = [.. signal[index].Select(each => step * (each / part).Real)];
                unpinned.Evaluate([.. x.Zip(along, (at, by) => at + by)], discrete, time, sides[0]);
                unpinned.Evaluate([.. x.Zip(along, (at, by) => at - by)], discrete, time, sides[1]);
                Complex scale = part / (2 * step);
                for (int slot = 1; slot < rows.Length; slot++)
                {
                    gradient[index][columns[slot]] += scale
                        * (adjoint.OnCurrent[index][rows[slot]] * (sides[0].G[slot] - sides[1].G[slot])
                            + adjoint.OnCharge[index][rows[slot]] * (sides[0].C[slot] - sides[1].C[slot]));
                }
            }
        });
        return gradient;
    }

    /// <summary>Adds the gradient by x of Σ w a, where a are the noise sources' amplitudes.</summary>
    public static void AddNoise(Complex[][] gradient, Equations equations, Instant[] instants, double[][] weights)
    {
        var (groups, sources) = (Groups(equations.Context), equations.Circuit.NoiseSources.Length);
        bool[] isVoltage = equations.Context.Signals.IsVoltage;
        double[][] Workspace() => [new double[sources], new double[sources]];
        equations.Context.InParallel(instants.Length, Workspace, (index, a) =>
        {
            var (x, discrete, time) = instants[index];
            foreach (var (unknowns, unknownOfSource) in groups)
            {
                for (int side = 0; side < a.Length; side++)
                {
                    double[] moved = [.. x];
                    foreach (int i in unknowns)
                        moved[i] += (1 - 2 * side) * (isVoltage[i] ? NoiseVolts : NoiseAmperes);
                    equations.Circuit.Noise(equations.State(moved, discrete, time), a[side]);
                }
                foreach (var (source, i) in unknownOfSource)
                {
                    gradient[index][i] +=
                        weights[index][source] * (a[0][source] - a[1][source]) / (2 * (isVoltage[i] ? NoiseVolts : NoiseAmperes));
                }
            }
        });
    }

    // Unknowns that no noisy element shares can be moved together: each source then sees only one of them.
    private static List<(List<int> Unknowns, Dictionary<int, int> UnknownOfSource)> Groups(SimulationContext context)
    {
        ILookup<string, int> sources =
            context.Circuit.NoiseSources.Index().ToLookup(each => each.Item.Element, each => each.Index);
        ILookup<string, string> inner = context.Circuit.Unknowns.Where(unknown => unknown.Kind == UnknownKind.InternalNode)
            .ToLookup(unknown => unknown.Name[..unknown.Name.LastIndexOf('#')], unknown => unknown.Label);
        var readers =
            from element in context.Circuit.Netlist.Elements.Select(each => new DeckElement(each))
            from label in element.Nodes.Union(element.SensedNodes).Select(node => $"v({node})")
                .Concat(element.SensedElements.Select(name => $"i({name})")).Concat(inner[element.Name])
            from source in sources[element.Name]
            group source by context.Signals.TryIndex(label, out int unknown) ? unknown : 0;
        List<(List<int> Unknowns, Dictionary<int, int> UnknownOfSource)> groups = [];
        foreach (var unknown in readers.Where(each => each.Key > 0))
        {
            int free = groups.FindIndex(group => !unknown.Any(group.UnknownOfSource.ContainsKey));
            if (free < 0)
                groups.Add(([], []));
            var (members, unknownOfSource) = groups[free < 0 ? ^1 : free];
            members.Add(unknown.Key);
            foreach (int source in unknown)
                unknownOfSource[source] = unknown.Key;
        }
        return groups;
    }
}
