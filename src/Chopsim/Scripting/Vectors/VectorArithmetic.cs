using System.Numerics;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Scripting.Vectors;

/// <summary>Operators on real and complex vectors, point by point.</summary>
internal static class VectorArithmetic
{
    public static Vector Apply(Operator op, Vector a, Vector b)
    {
        int count = Math.Max(a.Count, b.Count);
        bool complex = a.Imaginary is not null || b.Imaginary is not null;
        Func<Complex, Complex, Complex>? onComplex = !complex ? null : op switch
        {
            Operator.Add => Complex.Add,
            Operator.Subtract => Complex.Subtract,
            Operator.Multiply => Complex.Multiply,
            Operator.Divide => Complex.Divide,
            Operator.Power => Complex.Pow,
            _ => null,
        };
        Vector result = onComplex is not null ? Vector.Complexes(count, i => onComplex(a[i], b[i]))
            : complex && op is Operator.Equal or Operator.NotEqual
            ? Vector.Reals(count, i => a[i] == b[i] == (op == Operator.Equal) ? 1 : 0)
            : Vector.Reals(count, i => Operators.Apply(op, a[i].Real, b[i].Real));
        return result with
        {
            IsDerived = true,
            Type = TypeOf(op, a.Type, b.Type),
            Scale = a.Count >= b.Count ? a.Scale ?? b.Scale : b.Scale
        };
    }

    public static Vector Select(Vector condition, Vector whenTrue, Vector whenFalse)
    {
        if (condition.Count == 1)
            return condition[0] != 0 ? whenTrue : whenFalse;
        Vector kind = whenTrue.Imaginary is null ? whenFalse : whenTrue;
        return kind.Alike(condition.Count, i => condition[i] != 0 ? whenTrue[i] : whenFalse[i]) with { Scale = condition.Scale };
    }

    /// <summary>The points, or the rows, from one index to another, both included.</summary>
    public static Vector Slice(Vector vector, double first, double last)
    {
        int from = Place(first, vector.Count / vector.Width), to = Place(last, vector.Count / vector.Width),
            direction = to < from ? -1 : 1;
        int width = vector.Width, count = (Math.Abs(to - from) + 1) * width;
        Vector part = vector.Alike(count, i => vector[(from + direction * (i / width)) * width + i % width]);
        return part with
        {
            Scale = width == 1 && count > 1 && vector.Scale?.Count == vector.Count ? Slice(vector.Scale, first, last) : null,
            RowShape = from == to ? [.. vector.RowShape.Skip(1)] : vector.RowShape,
        };
    }

    /// <summary>ngspice's <c>%</c>: the remainder of the whole parts of the magnitudes.</summary>
    public static Vector Modulo(Vector a, Vector b) => Apply(Operator.Remainder, Whole(a), Whole(b));

    /// <summary>The points whose sweep lies between two values.</summary>
    public static Vector Range(Vector vector, IReadOnlyList<double> sweep, double from, double to)
    {
        var inside = Enumerable.Range(0, sweep.Count).Where(i => (sweep[i] - from) * (sweep[i] - to) <= 0);
        var (first, last) = (inside.FirstOrDefault(-1), inside.LastOrDefault());
        return first < 0 ? throw new CommandException($"No point lies between {from:G6} and {to:G6}.")
            : from <= to ? Slice(vector, first, last) : Slice(vector, last, first);
    }

    public static int Place(double index, int count) => Math.Floor(index + 0.5) is var place && place >= 0 && place < count
        ? (int)place : throw new CommandException($"Index {index:G6} is outside the vector, whose points are 0 to {count - 1}.");

    private static Vector Whole(Vector x) => Vector.Reals(x.Count, i => Math.Floor(Math.Abs(x.Real[i]))) with { Scale = x.Scale };

    private static string TypeOf(Operator op, string a, string b) => op switch
    {
        Operator.Add or Operator.Subtract when a == b => a,
        Operator.Add or Operator.Subtract or Operator.Multiply or Operator.Divide when b == Vector.NoType => a,
        Operator.Add or Operator.Subtract or Operator.Multiply when a == Vector.NoType => b,
        _ => Vector.NoType,
    };
}
