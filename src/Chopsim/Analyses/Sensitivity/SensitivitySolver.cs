using System.Numerics;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>
/// Differentiates a problem's quantities by many parameters. One adjoint for each quantity serves them all, and a parameter
/// costs only a <see cref="Fragment"/>. One that moves a clock edge or a threshold changes the time steps themselves, and is
/// simulated again on each side instead.
/// </summary>
internal sealed class SensitivitySolver
{
    // Gradients that are held together share each fragment's evaluation. Each is five complex copies of the orbit's unknowns.
    private const double GradientBytes = 1 << 30, BytesPerUnknown = 5 * 16;

    // A simulation needs a longer step than a difference of equations, to rise above its own error. Where the two sides
    // disagree, the step has met something, such as the next clock edge, and is shortened.
    private const double SimulatedSteps = 20, Bend = 0.05, SimulationError = 1e-6;
    private const int MostShortenings = 3;

    private readonly Deck deck;
    private readonly ISensitivityProblem problem;
    private readonly Dictionary<string, FlatElement> nominal;
    private readonly Lazy<Complex[]> simulated;

    public SensitivitySolver(Deck deck, ISensitivityProblem problem)
    {
        (this.deck, this.problem) = (deck, problem);
        nominal = deck.Flat.Elements.ToDictionary(element => element.Name);
        simulated = new(() => problem.Simulate(deck));
    }

    private SimulationContext Context => problem.Equations.Context;

    /// <param name="type">The card's name.</param>
    /// <param name="parameters">What to differentiate by.</param>
    /// <param name="named">What the user typed. Other parameters are left out if they change nothing, or cannot be moved.</param>
    /// <param name="sweep">The swept quantity, if any.</param>
    public SensitivityResult Solve(string type, Parameter[] parameters, IReadOnlyList<string>? named, ResultVector? sweep = null)
    {
        ResultLimit.Check(2.0 * parameters.Length * problem.Count, "Ask for fewer frequencies or parameters.");
        var plans = new Plan[parameters.Length];
        Context.InParallel(plans.Length, () => plans, (i, _) => plans[i] = Prepare(parameters[i]));
        plans = [.. plans.Where(plan => plan.Elements.Length > 0 || plan.IsSimulated
            || named?.Contains(plan.Parameter.Name, StringComparer.OrdinalIgnoreCase) == true)];
        var values = new Complex[problem.Count];
        double bytes = BytesPerUnknown * problem.Instants.Length * Context.Circuit.Size;
        foreach (int[] quantities in Enumerable.Range(0, problem.Count).Chunk((int)Math.Max(1, GradientBytes / bytes)))
        {
            Gradient[] gradients = [.. quantities.Select(problem.Differentiate).OfType<Gradient>()];
            if (gradients.Length < quantities.Length)
            {
                Array.ForEach(plans, plan => plan.IsSimulated |= plan.Fragment is not null);
                values = simulated.Value;
                break;
            }
            Array.ConvertAll(gradients, gradient => gradient.Value).CopyTo(values, quantities[0]);
            Context.InParallel(plans.Length, () => plans, (i, _) => plans[i].Fill(gradients, quantities[0]));
        }
        Plan[] slow = Array.FindAll(plans, plan => plan.IsSimulated);
        Context.InParallel(slow.Length, () => slow, (i, _) => slow[i].Derivatives = BySimulation(slow[i].Parameter));

        string[] failed = [.. plans.Where(plan => !plan.Derivatives.All(Complex.IsFinite)).Select(plan => plan.Parameter.Name)];
        if (failed.Length > 0)
        {
            Context.Warn($"There is no sensitivity to {string.Join(", ", failed.Take(8))}: "
                + "the deck cannot be run with a small change there.");
        }
        bool isReal = Enumerable.Range(0, problem.Count).All(problem.IsReal);
        ResultVector Vector(string name, Complex[] of) =>
            isReal ? new(name, Array.ConvertAll(of, value => value.Real)) : new(name, of);
        var vectors = plans.Select(plan => Vector(plan.Parameter.Name, plan.Derivatives));
        return new SensitivityResult(type, [.. sweep is null ? vectors : vectors.Prepend(sweep)], Vector("values", values),
            [.. plans.Select(plan => new VariedParameter(plan.Parameter.Name, plan.Parameter.Value, plan.Elements))]);
    }

    // A central difference, or else a one-sided one.
    private Plan Prepare(Parameter parameter)
    {
        Nudge? up = parameter.Nudged(1), down = parameter.Nudged(-1), none = new([]);
        FlatElement[] moved = [.. up?.Elements ?? [], .. down?.Elements ?? []];
        var plan = new Plan(parameter, [.. moved.Select(element => element.Name).Distinct()], new Complex[problem.Count])
        {
            IsSimulated = up?.ChangesConditions == true || down?.ChangesConditions == true
                || moved.Any(element => !NetlistDifference.SameSignal(nominal[element.Name], element)),
        };
        if (plan.IsSimulated || (moved.Length == 0 && (up ?? down) is not null))
            return plan;
        // A coupling's flux depends on its inductors, so they go together.
        static bool IsMagnetic(FlatElement element) => element.Kind is 'l' or 'k';
        string[] names = moved.Any(IsMagnetic)
            ? [.. plan.Elements.Union(deck.Flat.Elements.Where(IsMagnetic).Select(element => element.Name))]
            : plan.Elements;
        FlatElement[] Version(Nudge nudge)
        {
            var changed = nudge.Elements.ToDictionary(element => element.Name);
            return [.. names.Select(name => changed.GetValueOrDefault(name) ?? nominal[name])];
        }

        foreach (var (high, low, steps) in ((Nudge?, Nudge?, int)[])[(up, down, 2), (up, none, 1), (none, down, 1)])
        {
            if (high is not null && low is not null && Fragment.Of(problem, Version(high), Version(low)) is { } fragment)
                return plan with { Fragment = fragment, Span = steps * parameter.Step };
        }
        Array.Fill(plan.Derivatives, double.NaN);
        return plan with { IsSimulated = moved.Length > 0 };
    }

    private Complex[] BySimulation(Parameter parameter)
    {
        Complex[]? At(double change)
        {
            try
            {
                return problem.Simulate(parameter.Shifted(change));
            }
            catch (Exception error) when (error is InputException or ConvergenceException)
            {
                return null;
            }
        }

        Complex[] middle = simulated.Value;
        double step = SimulatedSteps * parameter.Step;
        for (int shortenings = 0; ; shortenings++, step /= 10)
        {
            Complex[]? up = At(step), down = At(-step);
            bool IsStraight(int i) => (up[i] + down[i] - 2 * middle[i]).Magnitude
                <= Bend * (up[i] - down[i]).Magnitude + SimulationError * middle[i].Magnitude;
            bool isSound = up is not null && down is not null && Enumerable.Range(0, up.Length).All(IsStraight);
            if (!isSound && shortenings < MostShortenings)
                continue;
            double span = step * ((up is null ? 0 : 1) + (down is null ? 0 : 1));
            return [.. (up ?? middle).Zip(down ?? middle, (high, low) => (high - low) / span)];
        }
    }

    /// <summary>
    /// How one parameter's derivatives are found. With neither a fragment nor a simulation, they stay as they are.
    /// </summary>
    private sealed record Plan(Parameter Parameter, string[] Elements, Complex[] Derivatives)
    {
        public Complex[] Derivatives { get; set; } = Derivatives;

        public bool IsSimulated { get; set; }

        public Fragment? Fragment { get; init; }

        /// <summary>How far apart the fragment's two versions are.</summary>
        public double Span { get; init; }

        public void Fill(Gradient[] gradients, int first)
        {
            if (IsSimulated || Fragment is null)
                return;
            Complex[]? changes = Fragment.Changes(gradients);
            IsSimulated = changes is null;
            changes?.Select(change => change / Span).ToArray().CopyTo(Derivatives, first);
        }
    }
}
