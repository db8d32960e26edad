using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices.Behavioural;

/// <summary>Finds the corners of an expression that lie close to a state: abs, min, max, tables and comparisons.</summary>
internal static class ExpressionCorners
{
    // In the units of the quantity that decides the corner. A limiter behind a large gain is not resting on its limit.
    private const double Close = 1e-3;

    public static void Find(Law law, in DeviceState state, List<Kink> kinks)
    {
        Tape tape = law.Tape;
        Cell[] cells = new Cell[tape.Steps.Length], real = new Cell[cells.Length], imaginary = new Cell[cells.Length];
        tape.Evaluate(state.X, state.Discrete, state.Time, cells);
        tape.Differentiate(cells);
        bool perturbed = false;
        foreach (var (index, step) in tape.Steps.Index())
        {
            if (Distance(tape, index, cells) is not (< Close and var distance))
                continue;
            if (!perturbed && state.Swing?.Amplitudes is { } amplitudes)
            {
                tape.Perturb(cells, Array.ConvertAll(amplitudes, each => each.Real), real);
                tape.Perturb(cells, Array.ConvertAll(amplitudes, each => each.Imaginary), imaginary);
                perturbed = true;
            }
            kinks.Add(new Kink(law.Element, distance, double.Hypot(Deciding(step, real), Deciding(step, imaginary))));
        }
    }

    // Null for a smooth step, and for one that the result does not depend on.
    private static double? Distance(Tape tape, int index, Cell[] cells) => tape.Steps[index] switch
    {
        { Kind: StepKind.Exceeds } step => Math.Abs(Deciding(step, cells)),
        _ when cells[index].Adjoint == 0 => null,
        { Kind: StepKind.Table } step => tape.Knots(step).Select(knot => (double?)Math.Abs(cells[step.A].Value - knot)).Min(),
        { Kind: StepKind.Arithmetic, Operator: Operator.Abs or Operator.Min or Operator.Max } step =>
            Math.Abs(Deciding(step, cells)),
        _ => null,
    };

    private static double Deciding(TapeStep step, Cell[] cells) =>
        cells[step.A].Value - (step.Kind == StepKind.Table || step.Operator == Operator.Abs ? 0 : cells[step.B].Value);
}
