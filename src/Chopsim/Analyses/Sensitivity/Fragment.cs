using System.Numerics;
using System.Numerics.Tensors;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>
/// A few elements of a solved circuit, compiled alone in two versions. Their difference at the solved states is what a
/// parameter does to the equations, for the cost of those elements only.
/// </summary>
internal sealed class Fragment
{
    private readonly ISensitivityProblem problem;
    private readonly Circuit above, below;
    private readonly int[] unknowns, discrete;

    private Fragment(ISensitivityProblem problem, Circuit above, Circuit below, int[] unknowns)
    {
        (this.problem, this.above, this.below, this.unknowns) = (problem, above, below, unknowns);
        discrete = Places(above.DiscreteStates, problem.Equations.Circuit.DiscreteStates, state => state.Element);
    }

    /// <summary>Null where the versions differ in more than numbers, as when a resistance of zero gains a node.</summary>
    public static Fragment? Of(ISensitivityProblem problem, FlatElement[] above, FlatElement[] below)
    {
        SimulationContext context = problem.Equations.Context;
        Circuit first, second;
        try
        {
            (first, second) = (CircuitCompiler.Part(context.Circuit, above), CircuitCompiler.Part(context.Circuit, below));
        }
        catch (InputException)
        {
            return null;
        }
        int[] unknowns = [.. first.Unknowns.Select(each => context.Signals.TryIndex(each.Label, out int same) ? same : -1)];
        bool isAlike = !unknowns.Contains(-1) && first.Unknowns.SequenceEqual(second.Unknowns)
            && first.Pattern.Rows.SequenceEqual(second.Pattern.Rows)
            && first.Pattern.Columns.SequenceEqual(second.Pattern.Columns)
            && first.NoiseSources.SequenceEqual(second.NoiseSources) && first.DiscreteStates.Count == second.DiscreteStates.Count;
        var fragment = new Fragment(problem, first, second, unknowns);
        return isAlike && !fragment.discrete.Contains(-1) ? fragment : null;
    }

    /// <summary>Each quantity's change from one version to the other; null if they switch at different instants.</summary>
    public Complex[]? Changes(Gradient[] gradients)
    {
        var sums = new Complex[gradients.Length];
        Evaluation change = new(above), low = new(below);
        (double[], double[])[] parts = [(change.F, low.F), (change.Q, low.Q), (change.G, low.G), (change.C, low.C)];
        double[] x = new double[above.Size], fromSources = SourceChange();
        bool[] states = new bool[discrete.Length];
        double[] highMargins = new double[discrete.Length], lowMargins = new double[discrete.Length];
        int[] sources = gradients.Any(gradient => gradient.OnNoise is not null)
            ? Places(above.NoiseSources, problem.Equations.Circuit.NoiseSources, source => $"{source.Element} {source.Mechanism}")
            : [];
        double[] highNoise = new double[sources.Length], lowNoise = new double[sources.Length];
        foreach (var (index, instant) in problem.Instants.Index())
        {
            for (int i = 1; i < x.Length; i++)
                x[i] = instant.X[unknowns[i]];
            for (int i = 0; i < states.Length; i++)
                states[i] = instant.Discrete[discrete[i]];
            DeviceState state = problem.Equations.State(x, states, instant.Time);
            if (states.Length > 0 && problem.RunsClocks)
            {
                above.Margins(state, highMargins);
                below.Margins(state, lowMargins);
                if (!highMargins.SequenceEqual(lowMargins))
                    return null;
            }
            above.Load(state, change.Stamps);
            below.Load(state, low.Stamps);
            foreach (var (from, by) in parts)
                TensorPrimitives.Subtract<double>(from, by, from);
            TensorPrimitives.Add<double>(change.F, fromSources, change.F);
            if (sources.Length > 0)
            {
                above.Noise(state, highNoise);
                below.Noise(state, lowNoise);
            }
            for (int g = 0; g < gradients.Length; g++)
            {
                sums[g] += Change(gradients[g], index, change);
                for (int s = 0; s < sources.Length && gradients[g].OnNoise is { } weights; s++)
                    sums[g] += sources[s] < 0 ? 0 : weights[index][sources[s]] * (highNoise[s] - lowNoise[s]);
            }
        }
        return [.. sums.Zip(gradients, (sum, gradient) => gradient.IsReal ? sum.Real : sum)];
    }

    // Where each item stands in the whole circuit, by its key and its place among those with that key; -1 if it is not there.
    private static int[] Places<T>(IReadOnlyList<T> part, IReadOnlyList<T> whole, Func<T, string> key)
    {
        int[] places = new int[part.Count];
        ILookup<string, int>? known = null;
        foreach (var alike in part.Index().GroupBy(each => key(each.Item), each => each.Index))
        {
            known ??= whole.Index().ToLookup(each => key(each.Item), each => each.Index);
            foreach (var (own, same) in alike.Zip(known[alike.Key].Concat(alike.Select(_ => -1))))
                places[own] = same;
        }
        return places;
    }

    private double[] SourceChange()
    {
        double[] change = new double[above.Size];
        foreach (var (high, low) in above.Sources.Zip(below.Sources))
        {
            if (problem.RunsClocks && high.Waveform is not null)
                continue;
            change[high.Plus] += high.Scale * high.Dc - low.Scale * low.Dc;
            change[high.Minus] -= high.Scale * high.Dc - low.Scale * low.Dc;
        }
        return change;
    }

    private Complex Change(Gradient gradient, int instant, Evaluation change)
    {
        Complex sum = 0;
        Complex[] onCurrent = gradient.Bias.OnCurrent[instant], onCharge = gradient.Bias.OnCharge[instant];
        for (int i = 1; i < unknowns.Length; i++)
            sum += onCurrent[unknowns[i]] * change.F[i] + onCharge[unknowns[i]] * change.Q[i];
        if (gradient.SmallSignal is not var (adjoint, signal))
            return sum;
        (onCurrent, onCharge) = (adjoint.OnCurrent[instant], adjoint.OnCharge[instant]);
        Complex[] x = signal[instant];
        int[] rows = above.Pattern.Rows, columns = above.Pattern.Columns;
        for (int slot = 1; slot < rows.Length; slot++)
        {
            int row = unknowns[rows[slot]];
            if (change.G[slot] != 0 || change.C[slot] != 0)
                sum += (onCurrent[row] * change.G[slot] + onCharge[row] * change.C[slot]) * x[unknowns[columns[slot]]];
        }
        return sum;
    }
}
