using System.Numerics;
using Chopsim.Analyses.Static;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>
/// An output's operating point or, with <paramref name="frequencies"/>, its AC response. The latter counts the operating
/// point's own movement, so it is the whole derivative.
/// </summary>
internal sealed class StaticProblem(OperatingPoint point, Signal output, IReadOnlyList<double>? frequencies) : ISensitivityProblem
{
    private readonly SmallSignal linear = new(point);

    public Equations Equations => point.Equations;

    public Instant[] Instants { get; } = [new(point.State.X, point.State.Discrete, 0)];

    public int Count => frequencies?.Count ?? 1;

    public bool RunsClocks => false;

    public bool IsReal(int quantity) => frequencies is null;

    public Gradient? Differentiate(int quantity)
    {
        if (frequencies is null)
        {
            double level = point.State.X[output.Plus] - point.State.X[output.Minus];
            return new Gradient(level, Adjoint(0, output.Terms)) { IsReal = true };
        }
        Complex[] signal = linear.Solutions([frequencies[quantity]], Equations.Context.Signals.Drive(null))[0];
        AdjointWeights adjoint = Adjoint(frequencies[quantity], output.Terms);
        Complex[] byState = Curvature.OfGain(Equations, Instants, adjoint, [signal])[0];
        AdjointWeights bias = Adjoint(0, [.. byState.Select((weight, i) => new Term(i, weight))]);
        return new Gradient(signal[output.Plus] - signal[output.Minus], bias) { SmallSignal = (adjoint, [signal]) };
    }

    public Complex[] Simulate(Deck deck)
    {
        var simulator = new Simulator(deck, Equations.Context.Options with { Threads = 1, Progress = null });
        var vector = (frequencies is null ? simulator.OperatingPoint() : simulator.Ac(frequencies))[output.Name];
        return [.. Enumerable.Range(0, Count).Select(point => vector[point])];
    }

    private AdjointWeights Adjoint(double frequency, Term[] weights)
    {
        Complex[] adjoint = linear.Solutions([frequency], weights, transposed: true)[0];
        return new AdjointWeights([adjoint], [[.. adjoint.Select(each => new Complex(0, Math.Tau * frequency) * each)]])
            .Through(linear.Pins);
    }
}
