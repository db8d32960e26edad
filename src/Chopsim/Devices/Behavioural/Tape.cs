using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices.Behavioural;

internal enum StepKind : byte
{
    /// <summary>Number.</summary>
    Constant,

    /// <summary>Number × (x[A] - x[B]).</summary>
    Input,

    Time,

    /// <summary>Operator applied to steps A and B.</summary>
    Arithmetic,

    /// <summary>Step A if step C is not zero, else step B.</summary>
    Select,

    /// <summary>Table B at step A.</summary>
    Table,

    /// <summary>Whether step A exceeds step B by at least Number; discrete state C holds the answer.</summary>
    Exceeds,

    /// <summary>The floor of step A; discrete state C holds whether it is odd.</summary>
    Floor,
}

/// <summary>One step of a tape. Its operands are earlier steps.</summary>
internal readonly record struct TapeStep(
    StepKind Kind, int A = 0, int B = 0, int C = 0, double Number = 0, Operator Operator = default);

/// <summary>A step's value, its slopes by its two operands, and the slope of the tape's result by it.</summary>
internal struct Cell
{
    public double Value, ByA, ByB, Adjoint;
}

/// <summary>
/// An expression as straight-line steps, whose last is the result. A forward pass gives the values, and one backward pass
/// gives the exact derivatives by every input. The caller owns the cells, so threads share a tape.
/// </summary>
internal sealed class Tape(TapeStep[] steps, (double[] X, double[] Y)[] tables)
{
    public TapeStep[] Steps => steps;

    public required bool IsLinear { get; init; }

    /// <summary>The steps that are arguments of exponentials which can make the result overflow.</summary>
    public required int[] Exponents { get; init; }

    /// <summary>Without discrete states, comparisons and floors are worked out afresh.</summary>
    public double Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<bool> discrete, double time, Span<Cell> cells)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly TapeStep step = ref steps[i];
            cells[i] = step.Kind switch
            {
                StepKind.Constant => new Cell { Value = step.Number },
                StepKind.Input => new Cell { Value = step.Number * (x[step.A] - x[step.B]) },
                StepKind.Time => new Cell { Value = time },
                StepKind.Arithmetic => Slopes.Apply(step.Operator, cells[step.A].Value, cells[step.B].Value),
                StepKind.Select => cells[step.C].Value != 0
                    ? new Cell { Value = cells[step.A].Value, ByA = 1 } : new Cell { Value = cells[step.B].Value, ByB = 1 },
                StepKind.Table => Slopes.Interpolate(tables[step.B].X, tables[step.B].Y, cells[step.A].Value),
                StepKind.Exceeds => new Cell { Value = (discrete.IsEmpty ? Excess(step, cells) >= 0 : discrete[step.C]) ? 1 : 0 },
                _ => new Cell
                {
                    Value = discrete.IsEmpty ? Math.Floor(cells[step.A].Value) : HeldFloor(cells[step.A].Value, discrete[step.C]),
                },
            };
        }
        return cells[steps.Length - 1].Value;
    }

    /// <summary>Where a table step's slope changes.</summary>
    public double[] Knots(in TapeStep table) => tables[table.B].X[1..^1];

    /// <summary>Fills in the adjoints, after <see cref="Evaluate"/>.</summary>
    public void Differentiate(Span<Cell> cells)
    {
        cells[steps.Length - 1].Adjoint = 1;
        for (int i = steps.Length - 1; i > 0; i--)
        {
            // Skipping zeros keeps whatever a branch that was not taken computed out of the result.
            Cell cell = cells[i];
            if (cell.Adjoint == 0)
                continue;
            if (cell.ByA != 0)
                cells[steps[i].A].Adjoint += cell.Adjoint * cell.ByA;
            if (cell.ByB != 0)
                cells[steps[i].B].Adjoint += cell.Adjoint * cell.ByB;
        }
    }

    /// <summary>Writes each step's first-order change for a change of the unknowns, after <see cref="Evaluate"/>.</summary>
    public void Perturb(ReadOnlySpan<Cell> cells, ReadOnlySpan<double> change, Span<Cell> changes)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly TapeStep step = ref steps[i];
            changes[i].Value = step.Kind == StepKind.Input ? step.Number * (change[step.A] - change[step.B])
                : (cells[i].ByA == 0 ? 0 : cells[i].ByA * changes[step.A].Value)
                + (cells[i].ByB == 0 ? 0 : cells[i].ByB * changes[step.B].Value);
        }
    }

    /// <summary>Writes its discrete states' margins, after <see cref="Evaluate"/>.</summary>
    public void Margins(ReadOnlySpan<Cell> cells, Span<double> margins)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly TapeStep step = ref steps[i];
            if (step.Kind == StepKind.Exceeds)
                margins[step.C] = cells[i].Value != 0 ? Excess(step, cells) : -Excess(step, cells);
            else if (step.Kind == StepKind.Floor)
                margins[step.C] =
                    Math.Min(cells[step.A].Value - cells[i].Value, cells[i].Value + 1 - cells[step.A].Value - TapeBuilder.Hair);
        }
    }

    private static double Excess(in TapeStep step, ReadOnlySpan<Cell> cells) =>
        cells[step.A].Value - cells[step.B].Value - step.Number;

    // The nearest whole number of the held parity: the true floor, kept for half a unit past either end of its stair.
    private static double HeldFloor(double value, bool odd) => 2 * Math.Round((value - (odd ? 1.5 : 0.5)) / 2) + (odd ? 1 : 0);
}
