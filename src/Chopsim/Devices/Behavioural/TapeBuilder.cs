using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices.Behavioural;

/// <summary>Compiles a bound expression, making a discrete state of every jump that depends on x or on time.</summary>
/// <param name="element">The element whose law it is.</param>
/// <param name="input">Gives the input step that reads a probe.</param>
/// <param name="ramps">The jumps to build as ramps.</param>
internal sealed class TapeBuilder(
    FlatElement element, Func<Expression, TapeStep> input, IReadOnlyDictionary<Jump, Ramp>? ramps = null)
{
    /// <summary>Separates a strict comparison from an equality, and is too small to move any threshold.</summary>
    public const double Hair = 1e-200;

    // A solved voltage equals a number only to within rounding.
    private const double EqualWithin = 1e-12;

    private readonly List<TapeStep> steps = [];
    private readonly List<Dependence> dependences = [];
    private readonly List<(double[] X, double[] Y)> tables = [];
    private readonly Dictionary<Expression, int> emitted = [];
    private readonly Dictionary<int, Jump> jumpOfStep = [];

    // Truth values that a ramp takes anywhere from 0 to 1.
    private readonly HashSet<int> shares = [];

    /// <summary>How a step's value varies while the discrete states are held.</summary>
    private enum Dependence { Held, OnTime, Linear, Nonlinear }

    // The operation in hand. Its operands have been emitted, so its place is the same whichever of them are ramps.
    private Jump Current => ramps?.ContainsKey(new Jump(element.Name, Jump.Whole)) == true
        ? new Jump(element.Name, Jump.Whole) : new Jump(element.Name, emitted.Count);

    private double? RampWidth => ramps is not null && ramps.TryGetValue(Current, out Ramp ramp) ? ramp.Width : null;

    /// <summary>The step that holds a part of the expression.</summary>
    public int Emit(Expression expression)
    {
        if (emitted.TryGetValue(expression, out int index))
            return index;
        Limits.CheckStack(element.Location);
        if (steps.Count > Limits.ExpressionOperations)
            throw element.Fault($"has an expression past the limit of {Limits.ExpressionOperations:N0} operations.");
        return emitted[expression] = expression switch
        {
            Constant constant => Number(element.Finite(constant.Value, "constant in its expression")),
            TimeProbe => Add(new TapeStep(StepKind.Time), Dependence.OnTime),
            Operation { Operator: Operator.Select, Operands: var parts } =>
                Select(Truth(Emit(parts[0])), Emit(parts[1]), Emit(parts[2])),
            Operation { Operator: Operator.Piecewise, Operands: var parts } => Table(Emit(parts[0]), parts[1..]),
            Operation { Operator: var op, Operands: var parts } => Operate(op, Emit(parts[0]), Emit(parts[^1])),
            _ => Add(input(expression), Dependence.Linear),
        };
    }

    /// <summary>Finishes the tape; with a <paramref name="builder"/>, its jumps become that circuit's discrete states.</summary>
    public Tape Build(Expression expression, CircuitBuilder? builder)
    {
        int result = Emit(expression);
        if (result != steps.Count - 1)
            result = Arithmetic(Operator.Add, result, Number(0));
        var tape = new Tape([.. steps], [.. tables])
        {
            IsLinear = dependences[result] < Dependence.Nonlinear,
            Exponents = Exponents(),
        };
        if (builder is null || !steps.Exists(step => step.Kind is StepKind.Exceeds or StepKind.Floor))
            return tape;
        var cells = new Cell[steps.Count];
        tape.Evaluate(new double[builder.Unknowns.Count], [], 0, cells);
        for (int i = 0; i < steps.Count; i++)
        {
            if (steps[i].Kind is StepKind.Exceeds or StepKind.Floor)
                tape.Steps[i] = steps[i] with
                {
                    C = builder.AddDiscreteState(element.Name, cells[i].Value % 2 != 0, Controls(i), jumpOfStep[i]),
                };
        }
        return tape;
    }

    private int Operate(Operator op, int a, int b)
    {
        if (op is Operator.And or Operator.Or or Operator.Not && (shares.Contains(a) || shares.Contains(b)))
            return Logic(op, a, b);
        if (dependences[a] == Dependence.Held && dependences[b] == Dependence.Held)
            return Arithmetic(op, a, b);
        return op switch
        {
            Operator.Greater => Exceeds(a, b, Hair),
            Operator.GreaterOrEqual => Exceeds(a, b, -Hair),
            Operator.Less => Exceeds(b, a, Hair),
            Operator.LessOrEqual => Exceeds(b, a, -Hair),
            Operator.Equal => Logic(Operator.And, Exceeds(a, b, -EqualWithin), Exceeds(b, a, -EqualWithin)),
            Operator.NotEqual => Logic(Operator.Or, Exceeds(a, b, EqualWithin), Exceeds(b, a, EqualWithin)),
            Operator.And or Operator.Or or Operator.Not => Logic(op, a, b),
            Operator.Sign => Arithmetic(Operator.Subtract, Exceeds(a, Number(0), Hair), Exceeds(Number(0), a, Hair)),
            Operator.Step =>
                Arithmetic(Operator.Multiply, Number(0.5), Arithmetic(Operator.Add, Operate(Operator.Sign, a, a), Number(1))),
            Operator.Floor => Floor(a),
            Operator.Ceiling => Unary(Operator.Negate, Unary(Operator.Floor, Unary(Operator.Negate, a))),
            // A tie goes to the even number: floor((a + ½)/2) + ceil((a − ½)/2).
            Operator.Round => Arithmetic(
                Operator.Add, Unary(Operator.Floor, HalfPlus(a, 0.25)), Unary(Operator.Ceiling, HalfPlus(a, -0.25))),
            Operator.Truncate => Select(Exceeds(Number(0), a, Hair), Unary(Operator.Ceiling, a), Unary(Operator.Floor, a)),
            Operator.Remainder => Arithmetic(Operator.Subtract, a,
                Arithmetic(Operator.Multiply, b, Unary(Operator.Truncate, Arithmetic(Operator.Divide, a, b)))),
            _ => Arithmetic(op, a, b),
        };
    }

    private int HalfPlus(int a, double offset) =>
        Arithmetic(Operator.Add, Arithmetic(Operator.Multiply, a, Number(0.5)), Number(offset));

    private int Unary(Operator op, int a) => Operate(op, a, a);

    private int Logic(Operator op, int a, int b)
    {
        int first = Truth(a), second = a == b ? first : Truth(b);
        if (!shares.Contains(first) && !shares.Contains(second))
            return Arithmetic(op, first, second);
        int AsShare(int truth) => shares.Contains(truth) ? truth : Arithmetic(Operator.NotEqual, truth, Number(0));
        return Share(op switch
        {
            Operator.And => Select(first, AsShare(second), Number(0)),
            Operator.Or => Select(first, Number(1), AsShare(second)),
            _ => Select(first, Number(0), Number(1)),
        });
    }

    private int Truth(int a) =>
        dependences[a] == Dependence.Held || shares.Contains(a) ? a : Operate(Operator.NotEqual, a, Number(0));

    private int Exceeds(int a, int b, double by)
    {
        if (RampWidth is not { } width)
            return AddJump(new TapeStep(StepKind.Exceeds, a, b, Number: by));
        // The ramp lies a width to one side, so that equal operands still compare as they should.
        double foot = by > 0 ? width : -2 * width;
        int started = AddJump(new TapeStep(StepKind.Exceeds, a, b, Number: foot));
        int ended = AddJump(new TapeStep(StepKind.Exceeds, a, b, Number: foot + width));
        int rise = Arithmetic(Operator.Subtract, Arithmetic(Operator.Subtract, a, b), Number(foot));
        // Whichever end flips first, the state is on the ramp.
        return Share(Select(
            Arithmetic(Operator.NotEqual, started, ended), Arithmetic(Operator.Divide, rise, Number(width)), ended));
    }

    private int Floor(int a)
    {
        int stair = AddJump(new TapeStep(StepKind.Floor, a, a));
        if (RampWidth is not { } width)
            return stair;
        int pastFoot = Arithmetic(Operator.Subtract, Arithmetic(Operator.Subtract, a, stair), Number(1 - width));
        return Arithmetic(
            Operator.Add, stair, Arithmetic(Operator.Max, Number(0), Arithmetic(Operator.Divide, pastFoot, Number(width))));
    }

    private int AddJump(TapeStep step)
    {
        jumpOfStep[steps.Count] = Current;
        return Add(step, Dependence.Held);
    }

    private int Share(int step)
    {
        shares.Add(step);
        return step;
    }

    private int Select(int condition, int a, int b) => shares.Contains(condition)
        ? Arithmetic(Operator.Add, Arithmetic(Operator.Multiply, condition, a),
            Arithmetic(Operator.Multiply, Arithmetic(Operator.Subtract, Number(1), condition), b))
        : Add(new TapeStep(StepKind.Select, a, b, condition), Wider(a, b));

    private int Number(double value) => Add(new TapeStep(StepKind.Constant, Number: value), Dependence.Held);

    private int Table(int a, Expression[] points)
    {
        double[][] pairs = [.. points.Select(point => ((Constant)point).Value).Chunk(2)];
        tables.Add((Array.ConvertAll(pairs, pair => pair[0]), Array.ConvertAll(pairs, pair => pair[1])));
        return Add(new TapeStep(StepKind.Table, a, tables.Count - 1),
            dependences[a] < Dependence.Linear ? dependences[a] : Dependence.Nonlinear);
    }

    private int Arithmetic(Operator op, int a, int b)
    {
        bool varyingA = dependences[a] >= Dependence.Linear, varyingB = dependences[b] >= Dependence.Linear;
        bool staysLinear = op switch
        {
            Operator.Add or Operator.Subtract or Operator.Negate => true,
            Operator.Multiply => !(varyingA && varyingB),
            Operator.Divide => !varyingB,
            _ => !varyingA && !varyingB,
        };
        return Add(new TapeStep(StepKind.Arithmetic, a, b, Operator: op), staysLinear ? Wider(a, b) : Dependence.Nonlinear);
    }

    private Dependence Wider(int a, int b) => dependences[a] > dependences[b] ? dependences[a] : dependences[b];

    private int Add(TapeStep step, Dependence dependence)
    {
        steps.Add(step);
        dependences.Add(dependence);
        return steps.Count - 1;
    }

    private int[] Controls(int jumpStep) => [.. Reached(jumpStep, step => step.Kind switch
    {
        StepKind.Constant or StepKind.Input or StepKind.Time => [],
        StepKind.Table => [step.A],
        StepKind.Select => [step.A, step.B, step.C],
        _ => [step.A, step.B],
    }).Where(step => step.Kind == StepKind.Input).SelectMany(step => new[] { step.A, step.B }).Distinct()];

    // An exponential in a denominator or under a bounded function, as in a sigmoid, cannot run away.
    private int[] Exponents() => [.. Reached(steps.Count - 1, step => (step.Kind, step.Operator) switch
    {
        (StepKind.Select, _) or (StepKind.Arithmetic,
            Operator.Add or Operator.Subtract or Operator.Multiply or Operator.Negate) => [step.A, step.B],
        (StepKind.Arithmetic, Operator.Divide) when dependences[step.B] < Dependence.Linear => [step.A],
        _ => [],
    }).Where(step => step is { Kind: StepKind.Arithmetic, Operator: Operator.Exp or Operator.Sinh }
        && dependences[step.A] >= Dependence.Linear)
        .Select(step => step.A)];

    private IEnumerable<TapeStep> Reached(int from, Func<TapeStep, int[]> operands)
    {
        HashSet<int> seen = [from];
        for (Stack<int> pending = new([from]); pending.TryPop(out int index);)
        {
            yield return steps[index];
            foreach (int operand in operands(steps[index]).Where(seen.Add))
                pending.Push(operand);
        }
    }
}
