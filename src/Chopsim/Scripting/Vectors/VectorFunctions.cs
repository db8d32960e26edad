using System.Numerics;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Scripting.Vectors;

/// <summary>The control language's built-in functions.</summary>
internal static class VectorFunctions
{
    private static readonly string[] Names =
        ("mag magnitude abs ph phase cph cphase unwrap j real re imag im conj db pos norm mean avg stddev sum "
        + "length vecmax maximum vecmin minimum vector unitvec cvector deriv integ group_delay interpolate sortorder "
        + "vecd fft ifft timer clock rnd sgauss sunif poisson exponential par gauss agauss unif aunif limit").Split(' ');

    public static bool Exists(Workspace workspace, string name) =>
        workspace.Functions.ContainsKey(name) || Operators.Functions.ContainsKey(name) || Names.Contains(name);

    public static Vector Call(Workspace workspace, string name, List<Vector> arguments) => (name, arguments) switch
    {
        (_, [var x]) when OfOne(workspace, name, x) is { } result => result,
        ("gauss" or "agauss", [var nominal, var spread, var sigmas]) =>
            Vary(nominal, spread, name == "gauss", workspace.Random.Normal() / sigmas.Real[0]),
        ("unif" or "aunif", [var nominal, var spread]) => Vary(nominal, spread, name == "unif", workspace.Random.Uniform()),
        ("limit", [var nominal, var spread]) => Vary(nominal, spread, false, Math.CopySign(1, workspace.Random.Uniform())),
        ("if" or "ternary_fcn", [var condition, var a, var b]) => VectorArithmetic.Select(condition, a, b),
        (_, [var a, var b]) when Operators.Functions.TryGetValue(name, out Operator op) && Operators.Arity(op) == 2 =>
            VectorArithmetic.Apply(op, a, b),
        _ => throw new CommandException(Exists(workspace, name) ? $"{name}() cannot take {arguments.Count} arguments."
            : "Unknown function "
                + $"'{name}'.{Spelling.Suggest(name, [.. workspace.Functions.Keys, .. Names, .. Operators.Functions.Keys])}"),
    };

    /// <summary>The sweep that a vector belongs to.</summary>
    public static Vector ScaleOf(Workspace workspace, Vector vector) =>
        vector.Scale?.Count == vector.Count ? vector.Scale
        : workspace.Plots.Current.Scale is { } scale && scale.Count == vector.Count ? scale
        : throw new CommandException(
            $"A vector of {vector.Count} points does not match the sweep of plot {workspace.Plots.Current.Name}.");

    /// <summary>The slope of the parabola through each point and its neighbours.</summary>
    public static Vector Derivative(Vector y, IReadOnlyList<double> x) => y.Alike(y.Count, i =>
    {
        if (y.Count < 3)
            return y.Count == 1 ? 0 : (y[1] - y[0]) / (x[1] - x[0]);
        int k = Math.Clamp(i - 1, 0, y.Count - 3);
        // The first point of a nested sweep's next pass is no neighbour.
        if ((x[k + 1] - x[k]) * (x[k + 2] - x[k + 1]) < 0)
            k = Math.Clamp(Math.Abs(x[k + 1] - x[k]) > Math.Abs(x[k + 2] - x[k + 1]) ? k + 1 : k - 1, 0, y.Count - 3);
        Complex left = (y[k + 1] - y[k]) / (x[k + 1] - x[k]), right = (y[k + 2] - y[k + 1]) / (x[k + 2] - x[k + 1]);
        return left + (right - left) * ((2 * x[i] - x[k] - x[k + 1]) / (x[k + 2] - x[k]));
    }) with
    { Type = Vector.NoType };

    private static Vector? OfOne(Workspace workspace, string name, Vector x)
    {
        double perRadian = workspace.InDegrees ? 180 / Math.PI : 1;
        return name switch
        {
            "par" => x,
            "mag" or "magnitude" or "abs" => Map(x, value => value.Magnitude, x.Type),
            "real" or "re" => Map(x, value => value.Real, x.Type),
            "imag" or "im" => Map(x, value => value.Imaginary, x.Type),
            "db" => Map(x, value => 20 * Math.Log10(value.Magnitude), "decibel"),
            "ph" or "phase" => Map(x, value => Phase(value) * perRadian, "phase"),
            "cph" or "cphase" => Unwrap(Map(x, value => Phase(value) * perRadian, "phase"), 2 * Math.PI * perRadian),
            "unwrap" => Unwrap(x, 2 * Math.PI * perRadian),
            "j" => Vector.Complexes(x.Count, i => x[i] * Complex.ImaginaryOne) with { Scale = x.Scale },
            "conj" => x.Alike(x.Count, i => Complex.Conjugate(x[i])),
            "pos" => Map(x, value => value.Real > 0 ? 1 : 0),
            "norm" => VectorArithmetic.Apply(Operator.Divide, x, Vector.Of(Points(x).Max(value => value.Magnitude))),
            "sum" => x.Alike(1, _ => Points(x).Aggregate(Complex.Add)),
            "mean" => x.Alike(1, _ => Mean(x)),
            "stddev" => Mean(x) is var mean
                ? Vector.Of(Math.Sqrt(Points(x).Sum(value => Math.Pow((value - mean).Magnitude, 2)) / (x.Count - 1))) : null,
            "avg" => Running(x, (before, i) => before + (x[i] - before) / (i + 1)),
            "length" => Vector.Of(x.Count),
            "vecmax" or "maximum" => x.Alike(1, _ => new Complex(x.Real.Max(), x.Imaginary?.Max() ?? 0)),
            "vecmin" or "minimum" => x.Alike(1, _ => new Complex(x.Real.Min(), x.Imaginary?.Min() ?? 0)),
            "vector" => Vector.Made(Length(x), i => i),
            "unitvec" => Vector.Made(Length(x), _ => 1),
            "cvector" => Vector.Made(Length(x), i => i) is var real
                ? real with { Imaginary = new double[real.Count] } : null,
            "sortorder" => new Vector(
                [.. Enumerable.Range(0, Vector.Checked(x.Count)).OrderBy(i => x.Real[i]).Select(i => (double)i)]),
            "deriv" => Derivative(x, ScaleOf(workspace, x).Real),
            "integ" => Integral(x, ScaleOf(workspace, x).Real),
            "group_delay" => Derivative(Unwrap(Map(x, value => -Phase(value) / (2 * Math.PI)), 1), ScaleOf(workspace, x).Real),
            "vecd" => x.Alike(x.Count, i => x[Math.Min(i + 1, x.Count - 1)] - x[Math.Max(i - 1, 0)]),
            "fft" => Spectra.Forward(workspace, x),
            "ifft" => Spectra.Inverse(workspace, x),
            "timer" => Vector.Of(Environment.CpuUsage.TotalTime.TotalSeconds - x.Real[0]),
            "clock" => Vector.Of(workspace.Clock.Elapsed.TotalSeconds - x.Real[0]),
            "interpolate" => Interpolate(workspace, x),
            "rnd" => Map(x, value => Math.Floor((workspace.Random.Uniform() + 1) / 2 * Math.Floor(value.Magnitude))),
            "sgauss" => Map(x, _ => workspace.Random.Normal()),
            "sunif" => Map(x, _ => workspace.Random.Uniform()),
            "poisson" => EachPart(x, mean => Poisson(workspace, mean)),
            "exponential" => EachPart(x, mean => -mean * Math.Log((workspace.Random.Uniform() + 1) / 2)),
            "floor" or "ceil" or "nint" => EachPart(x, part => Operators.Apply(Operators.Functions[name], part)),
            _ when Operators.Functions.TryGetValue(name, out Operator op) && Operators.Arity(op) == 1 =>
                Elementary(op, x, perRadian),
            _ => null,
        };
    }

    private static Vector Elementary(Operator op, Vector x, double perRadian)
    {
        double before = op is Operator.Sin or Operator.Cos or Operator.Tan ? 1 / perRadian : 1;
        double after = op is Operator.Asin or Operator.Acos or Operator.Atan ? perRadian : 1;
        Func<Complex, Complex>? onComplex = op switch
        {
            Operator.Sqrt => Complex.Sqrt,
            Operator.Exp => Complex.Exp,
            Operator.Log => Complex.Log,
            Operator.Log10 => Complex.Log10,
            Operator.Sin => Complex.Sin,
            Operator.Cos => Complex.Cos,
            Operator.Tan => Complex.Tan,
            Operator.Atan => Complex.Atan,
            Operator.Sinh => Complex.Sinh,
            Operator.Cosh => Complex.Cosh,
            Operator.Tanh => Complex.Tanh,
            _ => null,
        };
        return onComplex is not null && (x.Imaginary is not null || (op == Operator.Sqrt && x.Real.Any(value => value < 0)))
            ? Vector.Complexes(x.Count, i => after * onComplex(before * x[i])) with { Scale = x.Scale }
            : Map(x, value => after * Operators.Apply(op, before * value.Real));
    }

    private static Vector Interpolate(Workspace workspace, Vector x)
    {
        Vector onto = workspace.Plots.Current.Scale
            ?? throw new CommandException("The current plot has no sweep to interpolate onto.");
        return Interpolator.Resample(x, ScaleOf(workspace, x).Real, onto.Real) with { Scale = onto };
    }

    private static Vector Integral(Vector y, IReadOnlyList<double> x) =>
        Running(y, (before, i) => i == 0 ? 0 : before + (y[i] + y[i - 1]) * ((x[i] - x[i - 1]) / 2)) with
        {
            Type = Vector.NoType,
        };

    private static Vector Unwrap(Vector x, double turn) =>
        Running(x, (before, i) => i == 0 ? x[0] : x.Real[i] - turn * Math.Round((x.Real[i] - before.Real) / turn));

    private static Vector Running(Vector x, Func<Complex, int, Complex> next)
    {
        Complex value = 0;
        return x.Alike(x.Count, i => value = next(value, i));
    }

    private static Vector Vary(Vector nominal, Vector spread, bool relative, double draw) =>
        nominal.Alike(nominal.Count, i => nominal[i] + (relative ? nominal[i] : 1) * spread[i] * draw);

    // Rounding must not cost a point, as in vector(0.3/0.1).
    private static double Length(Vector x) => Math.Floor(x[0].Magnitude * (1 + 1e-12));

    // Counts the arrivals of a unit-rate process; for a large mean the normal distribution serves.
    private static double Poisson(Workspace workspace, double mean)
    {
        if (mean > 1000)
            return Math.Round(mean + Math.Sqrt(mean) * workspace.Random.Normal());
        int count = 0;
        for (double left = mean; (left += Math.Log((workspace.Random.Uniform() + 1) / 2)) > 0;)
            count++;
        return count;
    }

    private static Vector EachPart(Vector x, Func<double, double> map) =>
        Map(x, value => map(value.Real)) with { Imaginary = x.Imaginary is null ? null : Map(x, z => map(z.Imaginary)).Real };

    // A negative zero would put a negative real number at -180°.
    private static double Phase(Complex value) => Math.Atan2(value.Imaginary + 0.0, value.Real);

    private static Complex Mean(Vector x) => Points(x).Aggregate(Complex.Add) / x.Count;

    private static IEnumerable<Complex> Points(Vector x) => Enumerable.Range(0, x.Count).Select(i => x[i]);

    private static Vector Map(Vector x, Func<Complex, double> map, string type = Vector.NoType) =>
        Vector.Reals(x.Count, i => map(x[i])) with { Type = type, Scale = x.Scale };
}
