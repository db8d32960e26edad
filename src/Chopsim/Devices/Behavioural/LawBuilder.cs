using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices.Behavioural;

/// <summary>States one behavioural element as terms of the circuit's equations.</summary>
internal sealed class LawBuilder(CircuitBuilder builder, FlatElement element)
{
    public const double LeastResistance = 1e-32;

    private readonly int plus = builder.Terminal(element, 0), minus = builder.Terminal(element, 1);
    private readonly Expression law = element.Behaviour!.Expression;

    private VoltageProbe Across => new(element.Nodes[0], element.Nodes[1]);

    public Law[] Build() => element.Behaviour!.Quantity switch
    {
        'v' => VoltageSource(),
        'i' => [CurrentSource()],
        'r' => [Resistor()],
        'q' => [Compile(Times(CapacitorFactor(), law), plus, minus, isCharge: true)],
        _ => Capacitor(),
    };

    private static Expression Times(double factor, Expression expression) =>
        Operators.Fold(Operator.Multiply, new Constant(factor), expression);

    private Law[] VoltageSource()
    {
        Expression error = Operators.Fold(Operator.Subtract, Across, Times(SourceFactor(), law));
        builder.Conducts(plus, minus);
        return [Compile(Times(element.Multiplicity, new CurrentProbe(element.Name)), plus, minus),
            Compile(error, Branch(element.Name), 0)];
    }

    private Law CurrentSource()
    {
        builder.Conducts(plus, minus);
        return Compile(Times(SourceFactor() * element.Multiplicity, law), plus, minus);
    }

    // A one-ohm resistor on the same line gives the checks, the temperature factor and the noise sources.
    private Law Resistor()
    {
        var unit = new LinearNetwork(builder);
        Resistors.Add(unit, element with { Value = 1, Behaviour = null });
        var tape = new TapeBuilder(element, Input, builder.Ramps);
        int resistance = tape.Emit(law);
        Expression current = new Operation(Operator.Divide, Times(unit.Currents[0].Gain, Across), law);
        return Compile(current, plus, minus, isCharge: false, tape) with { Noise = [.. unit.Noise], Resistance = resistance };
    }

    // c='f' is the incremental capacitance, as in ngspice: the current is f dv/dt.
    private Law[] Capacitor()
    {
        Expression capacitance = Times(CapacitorFactor(), law);
        bool ownVoltageOnly = true;
        Tape tape = new TapeBuilder(element, probe =>
        {
            bool reversed = probe == new VoltageProbe(Across.Minus, Across.Plus);
            ownVoltageOnly &= reversed || probe == Across;
            return new TapeStep(StepKind.Input, 1, 0, Number: reversed ? -1 : 1);
        }).Build(capacitance, null);
        if (ownVoltageOnly && !Array.Exists(tape.Steps, step => step.Kind == StepKind.Time))
        {
            builder.ExpressionInputs.UnionWith([plus, minus]);
            var integrated = new Law(element.Name, tape, plus, minus, IsCharge: true) { Curve = new ChargeCurve(tape) };
            return [integrated with { Inputs = [(0, builder.Slots(plus, minus))] }];
        }

        // No charge has f as its slope, so a fixed capacitor senses dv/dt, and a current makes up the difference.
        builder.Warn(element.Location, $"'{element.Name}' has a capacitance that depends on more than its own voltage, so its "
            + "current c*dv/dt does not conserve charge. Give its charge with q= instead.");
        double reference = Math.Abs(tape.Evaluate([0, 0], [], 0, new Cell[tape.Steps.Length])) is > 1e-21 and < 1e6 and var size
            ? size : 1e-15;
        var sensed = new CurrentProbe($"{element.Name}#sense");
        Expression excess = Operators.Fold(Operator.Subtract, Times(1 / reference, capacitance), new Constant(1));
        return
        [
            Compile(Times(reference, Across), plus, minus, isCharge: true),
            Compile(Operators.Fold(Operator.Multiply, excess, sensed), plus, minus),
            Compile(sensed, Branch(sensed.Element), 0),
            Compile(Times(-reference, Across), Branch(sensed.Element), 0, isCharge: true),
        ];
    }

    private double CapacitorFactor()
    {
        var unit = new LinearNetwork(builder);
        Capacitors.Add(unit, element with { Value = 1, Behaviour = null });
        return unit.Charges[0].Gain;
    }

    private double SourceFactor()
    {
        element.CheckParameters("tc1", "tc2", "temp", "dtemp", "reciproctc");
        double factor = element.ValueFactor(builder.Netlist);
        return element.Given("reciproctc") is 1 ? 1 / factor : factor;
    }

    private Law Compile(Expression expression, int plusRow, int minusRow, bool isCharge = false, TapeBuilder? begun = null)
    {
        Tape tape = (begun ?? new TapeBuilder(element, Input, builder.Ramps)).Build(expression, builder);
        // An input that only a discrete state reads has no derivative, and so takes no place in the matrix.
        bool[] felt = new bool[tape.Steps.Length];
        felt[^1] = true;
        var inputs = new List<(int, BranchSlots)>();
        for (int i = felt.Length - 1; i >= 0; i--)
        {
            TapeStep step = tape.Steps[i];
            if (!felt[i])
                continue;
            if (step.Kind == StepKind.Input)
                inputs.Add((i, builder.Slots(plusRow, minusRow, step.A, step.B)));
            else if (step.Kind is StepKind.Arithmetic or StepKind.Select or StepKind.Table)
                felt[step.A] = felt[step.Kind == StepKind.Table ? step.A : step.B] = true;
        }
        foreach (var (step, _) in tape.IsLinear ? [] : inputs)
            builder.ExpressionInputs.UnionWith([tape.Steps[step].A, tape.Steps[step].B]);
        return new Law(element.Name, tape, plusRow, minusRow, isCharge)
        {
            Inputs = [.. inputs],
            HasDiscreteStates = Array.Exists(tape.Steps, step => step.Kind is StepKind.Exceeds or StepKind.Floor),
        };
    }

    // A branch carries the current of all its parallel copies, and an expression senses one of them.
    private TapeStep Input(Expression probe) => probe switch
    {
        VoltageProbe voltage =>
            new TapeStep(StepKind.Input, builder.Node(voltage.Plus, element.Location),
                builder.Node(voltage.Minus, element.Location), Number: 1),
        CurrentProbe sensed when builder.Element(sensed.Element) is { Kind: 'r', Value: { } ohms and not 0 } resistor =>
            Input(new VoltageProbe(resistor.Nodes[0], resistor.Nodes[1]))
                with
            { Number = 1 / (ohms * resistor.ValueFactor(builder.Netlist)) },
        CurrentProbe { Element: var name } =>
            new TapeStep(StepKind.Input, Branch(name), 0, Number: 1 / (builder.Element(name)?.Multiplicity ?? 1)),
        _ => throw new ArgumentException("The expression is not bound.", nameof(probe)),
    };

    private int Branch(string name) => builder.Branch(name, element.Location);
}
