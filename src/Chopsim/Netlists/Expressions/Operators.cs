namespace Chopsim.Netlists.Expressions;

internal enum Operator
{
    Add, Subtract, Multiply, Divide, Remainder, Power, SignedPower, Min, Max, Atan2,
    Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual, And, Or,
    Negate, Not, Abs, Sign, Step, Floor, Ceiling, Truncate, Round,
    Sqrt, Exp, Log, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,

    /// <summary>condition, value if true, value if false.</summary>
    Select,

    /// <summary>x, then pairs of constant x and y; the end segments go on for ever.</summary>
    Piecewise,
}

/// <summary>What the operators of one or two operands compute.</summary>
internal static class Operators
{
    public static readonly Dictionary<string, Operator> Functions = new()
    {
        ["pow"] = Operator.Power,
        ["pwr"] = Operator.SignedPower,
        ["pwrs"] = Operator.SignedPower,
        ["min"] = Operator.Min,
        ["max"] = Operator.Max,
        ["atan2"] = Operator.Atan2,
        ["mod"] = Operator.Remainder,
        ["abs"] = Operator.Abs,
        ["sgn"] = Operator.Sign,
        ["u"] = Operator.Step,
        ["stp"] = Operator.Step,
        ["floor"] = Operator.Floor,
        ["ceil"] = Operator.Ceiling,
        ["int"] = Operator.Truncate,
        ["nint"] = Operator.Round,
        ["sqrt"] = Operator.Sqrt,
        ["exp"] = Operator.Exp,
        ["ln"] = Operator.Log,
        ["log"] = Operator.Log,
        ["log10"] = Operator.Log10,
        ["sin"] = Operator.Sin,
        ["cos"] = Operator.Cos,
        ["tan"] = Operator.Tan,
        ["asin"] = Operator.Asin,
        ["acos"] = Operator.Acos,
        ["atan"] = Operator.Atan,
        ["arctan"] = Operator.Atan,
        ["sinh"] = Operator.Sinh,
        ["cosh"] = Operator.Cosh,
        ["tanh"] = Operator.Tanh,
        ["asinh"] = Operator.Asinh,
        ["acosh"] = Operator.Acosh,
        ["atanh"] = Operator.Atanh,
        ["ternary_fcn"] = Operator.Select,
        ["if"] = Operator.Select,
    };

    public static int Arity(Operator op) => op < Operator.Negate ? 2 : op < Operator.Select ? 1 : 3;

    public static double Apply(Operator op, double a, double b = 0) => op switch
    {
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        Operator.Remainder => a % b,
        // A negative base has a real power only for a whole exponent; otherwise its magnitude serves, as in ngspice.
        Operator.Power => Math.Pow(double.IsInteger(b) ? a : Math.Abs(a), b),
        Operator.SignedPower => Math.CopySign(Math.Pow(Math.Abs(a), b), a),
        Operator.Min => Math.Min(a, b),
        Operator.Max => Math.Max(a, b),
        Operator.Atan2 => Math.Atan2(a, b),
        Operator.Less => a < b ? 1 : 0,
        Operator.LessOrEqual => a <= b ? 1 : 0,
        Operator.Greater => a > b ? 1 : 0,
        Operator.GreaterOrEqual => a >= b ? 1 : 0,
        Operator.Equal => a == b ? 1 : 0,
        Operator.NotEqual => a != b ? 1 : 0,
        Operator.And => a != 0 && b != 0 ? 1 : 0,
        Operator.Or => a != 0 || b != 0 ? 1 : 0,
        Operator.Negate => -a,
        Operator.Not => a == 0 ? 1 : 0,
        Operator.Abs => Math.Abs(a),
        Operator.Sign => a > 0 ? 1 : a < 0 ? -1 : 0,
        Operator.Step => a > 0 ? 1 : a < 0 ? 0 : 0.5,
        Operator.Floor => Math.Floor(a),
        Operator.Ceiling => Math.Ceiling(a),
        Operator.Truncate => Math.Truncate(a),
        Operator.Round => Math.Round(a),
        Operator.Sqrt => Math.Sqrt(a),
        Operator.Exp => Math.Exp(a),
        Operator.Log => Math.Log(a),
        Operator.Log10 => Math.Log10(a),
        Operator.Sin => Math.Sin(a),
        Operator.Cos => Math.Cos(a),
        Operator.Tan => Math.Tan(a),
        Operator.Asin => Math.Asin(a),
        Operator.Acos => Math.Acos(a),
        Operator.Atan => Math.Atan(a),
        Operator.Sinh => Math.Sinh(a),
        Operator.Cosh => Math.Cosh(a),
        Operator.Tanh => Math.Tanh(a),
        Operator.Asinh => Math.Asinh(a),
        Operator.Acosh => Math.Acosh(a),
        Operator.Atanh => Math.Atanh(a),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>Builds an operation, worked out as far as its constant operands allow.</summary>
    public static Expression Fold(Operator op, Expression a, Expression? b = null) => (op, a, b) switch
    {
        (_, Constant x, null) => new Constant(Apply(op, x.Value)),
        (_, Constant x, Constant y) => new Constant(Apply(op, x.Value, y.Value)),
        (_, _, null) => new Operation(op, a),
        // Foundry resistors multiply their voltage terms by coefficients of zero.
        (Operator.Multiply or Operator.Divide, Constant { Value: 0 }, _) => a,
        (Operator.Multiply, _, Constant { Value: 0 }) => b,
        (Operator.Multiply, Constant { Value: 1 }, _) or (Operator.Add, Constant { Value: 0 }, _) => b,
        (Operator.Multiply or Operator.Divide or Operator.Power, _, Constant { Value: 1 }) => a,
        (Operator.Add or Operator.Subtract, _, Constant { Value: 0 }) => a,
        (Operator.Subtract, VoltageProbe { Minus: "0" } plus, VoltageProbe { Minus: "0" } minus) =>
            new VoltageProbe(plus.Plus, minus.Plus),
        _ => new Operation(op, a, b),
    };

    public static Expression Clamp(Expression x, Expression low, Expression high) =>
        Fold(Operator.Min, Fold(Operator.Max, x, low), high);
}
