using Chopsim.Devices.Linear;
using Chopsim.Netlists;

namespace Chopsim.Devices.Behavioural;

/// <summary>A tape's result, added to row Plus and taken from row Minus of f, or of q.</summary>
internal sealed record Law(string Element, Tape Tape, int Plus, int Minus, bool IsCharge)
{
    /// <summary>Where the derivative by each input step goes.</summary>
    public (int Step, BranchSlots Slots)[] Inputs { get; init; } = [];

    /// <summary>Set where the tape is a capacitance of the voltage from Plus to Minus, which is to be integrated.</summary>
    public ChargeCurve? Curve { get; init; }

    /// <summary>A resistor's noise sources, as they would be if step <see cref="Resistance"/> were one ohm.</summary>
    public ResistorNoise[] Noise { get; init; } = [];

    public int Resistance { get; init; }

    public bool HasDiscreteStates { get; init; }
}

/// <summary>The elements whose law is an expression: B sources, and R, C, E and G with one in place of a value.</summary>
internal sealed class BehaviouralBatch : Device
{
    // An exponent may rise freely up to here; above it, only by the logarithm of what Newton's method asks.
    private const double FreeExponent = 15;

    [ThreadStatic]
    private static Cell[]? threadCells;

    private readonly Law[] laws;
    private readonly int longestTape;

    private BehaviouralBatch(List<Law> laws) => (this.laws, longestTape) = ([.. laws], laws.Max(law => law.Tape.Steps.Length));

    public override bool IsLinear => Array.TrueForAll(laws, law => law.Tape.IsLinear && law.Curve is null);

    public override bool DependsOnTime => laws.Any(law => law.Tape.Steps.Any(step => step.Kind == StepKind.Time));

    // Twice the longest tape, for the two states of a Newton step.
    private Span<Cell> Cells => threadCells?.Length >= 2 * longestTape ? threadCells : threadCells = new Cell[2 * longestTape];

    public static void Add(CircuitBuilder builder, IReadOnlyList<FlatElement> elements) =>
        builder.Add(new BehaviouralBatch([.. elements.SelectMany(element => new LawBuilder(builder, element).Build())]));

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        Span<Cell> cells = Cells;
        foreach (Law law in laws)
        {
            Span<double> rows = law.IsCharge ? stamps.Q : stamps.F, jacobian = law.IsCharge ? stamps.C : stamps.G;
            double value;
            if (law.Curve is { } curve)
            {
                double volts = state.X[law.Plus] - state.X[law.Minus];
                value = curve.Charge(volts, cells);
                law.Inputs[0].Slots.Add(jacobian, curve.At(volts, cells));
            }
            else
            {
                value = law.Tape.Evaluate(state.X, state.Discrete, state.Time, cells);
                law.Tape.Differentiate(cells);
                foreach (var (step, slots) in law.Inputs)
                    slots.Add(jacobian, cells[step].Adjoint * law.Tape.Steps[step].Number);
            }
            rows[law.Plus] += value;
            rows[law.Minus] -= value;
        }
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        Span<Cell> cells = Cells;
        foreach (Law law in laws)
        {
            if (law.Noise.Length == 0)
                continue;
            law.Tape.Evaluate(state.X, state.Discrete, state.Time, cells);
            double ohms = Math.Max(Math.Abs(cells[law.Resistance].Value), LawBuilder.LeastResistance);
            foreach (ResistorNoise noise in law.Noise)
                amplitudes[noise.Index] =
                    noise.Amplitude(state.X) / (noise.Current is null ? Math.Sqrt(ohms) : Math.Pow(ohms, noise.Power));
        }
    }

    public override void Margins(in DeviceState state, Span<double> margins)
    {
        Span<Cell> cells = Cells;
        foreach (Law law in laws)
        {
            if (!law.HasDiscreteStates)
                continue;
            law.Tape.Evaluate(state.X, state.Discrete, state.Time, cells);
            law.Tape.Margins(cells, margins);
        }
    }

    public override void Kinks(in DeviceState state, List<Kink> kinks)
    {
        foreach (Law law in laws)
        {
            if (law.Curve is null)
                ExpressionCorners.Find(law, state, kinks);
        }
    }

    public override double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        double fraction = 1;
        Span<Cell> here = Cells, change = here[longestTape..];
        foreach (Law law in laws)
        {
            if (law.Tape.Exponents.Length == 0 || law.Curve is not null)
                continue;
            law.Tape.Evaluate(x, [], 0, here);
            law.Tape.Perturb(here, step, change);
            foreach (int exponent in law.Tape.Exponents)
            {
                double now = here[exponent].Value, rise = change[exponent].Value, free = Math.Max(FreeExponent - now, 0) + 1;
                if (rise > free && now < Slopes.LargestExponent)
                    fraction = Math.Min(fraction, (free + Math.Log(1 + rise - free)) / rise);
            }
        }
        return fraction > 0 ? fraction : 1;
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state)
    {
        if (Array.Find(laws, candidate => candidate.Element == element) is not { } law)
            return null;
        Span<Cell> cells = Cells;
        double volts = state.X[law.Plus] - state.X[law.Minus];
        if (law.Curve is { } curve)
            return new Dictionary<string, double>
            {
                ["v"] = volts,
                ["capacitance"] = curve.At(volts, cells),
                ["charge"] = curve.Charge(volts, cells),
            };
        var seen = new Dictionary<string, double> { ["v"] = volts };
        foreach (Law part in laws.Where(each => each.Element == element && (each.Plus, each.Minus) == (law.Plus, law.Minus)))
            seen[part.IsCharge ? "charge" : "i"] = part.Tape.Evaluate(state.X, state.Discrete, state.Time, cells);
        if (seen.TryGetValue("i", out double amps))
            seen["p"] = volts * amps;
        return seen;
    }
}
