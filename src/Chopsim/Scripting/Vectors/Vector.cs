using System.Numerics;
using Chopsim.Results;
using Chopsim.Results.Storage;

namespace Chopsim.Scripting.Vectors;

/// <summary>A script's value. Its numbers never change, so plots and pending files share them.</summary>
internal sealed record Vector(IReadOnlyList<double> Real, IReadOnlyList<double>? Imaginary = null)
{
    public const string NoType = "notype", Voltage = "voltage", Current = "current";

    public string Name { get; init; } = "";

    /// <summary>The kind of quantity, under the name that raw files use.</summary>
    public string Type { get; init; } = NoType;

    /// <summary>The sweep that it was computed over, where that is known.</summary>
    public Vector? Scale { get; init; }

    /// <summary>For a table, its dimensions after the first; an index then picks a row.</summary>
    public int[] RowShape { get; init; } = [];

    /// <summary>The number of values in a row.</summary>
    public int Width => RowShape.Aggregate(1, (product, size) => product * size);

    /// <summary>True for the result of arithmetic, which is no node or branch whatever its type.</summary>
    public bool IsDerived { get; init; }

    public int Count => Real.Count;

    public int PointsInMemory => Real is StoredColumn ? 0 : Count;

    /// <summary>The name as results and raw files spell it: <c>v(out)</c>, <c>i(vdd)</c>.</summary>
    public string Label => Type switch
    {
        _ when IsDerived || Name.Contains('(', StringComparison.Ordinal) => Name,
        Voltage => $"v({Name})",
        Current => $"i({(Name.EndsWith("#branch", StringComparison.Ordinal) ? Name[..^7] : Name)})",
        _ => Name,
    };

    /// <summary>A shorter vector goes on with its last value, as in ngspice.</summary>
    public Complex this[int index] => index < Count ? new(Real[index], Imaginary?[index] ?? 0) : this[Count - 1];

    public static Vector Of(double value) => new([value]);

    public static Vector Of(ResultVector vector) => new(vector.Real, vector.Imaginary) { Name = vector.Name };

    /// <summary>Values computed from other vectors. Long ones go to a temporary file, as a long transient does.</summary>
    public static Vector Reals(int count, Func<int, double> value) => new(SampleTable.Column(count, value));

    public static Vector Complexes(int count, Func<int, Complex> value)
    {
        var table = new SampleTable(2, count);
        for (int i = 0; i < count; i++)
        {
            Complex each = value(i);
            table.Add(each.Real, each.Imaginary);
        }
        IReadOnlyList<double>[] parts = table.Finish();
        return new(parts[0], parts[1]);
    }

    /// <summary>As many values as a script asks for. They stay in memory, where the limits count them.</summary>
    public static Vector Made(double count, Func<int, double> value) =>
        new(Enumerable.Range(0, Checked(count)).Select(value).ToArray());

    /// <summary>Values that are complex only if this vector is.</summary>
    public Vector Alike(int count, Func<int, Complex> value) =>
        (Imaginary is null ? Reals(count, i => value(i).Real) : Complexes(count, value)) with
        {
            Type = Type,
            Scale = count == Count ? Scale : null,
        };

    public ResultVector ToResult(string name) =>
        Imaginary is null ? new(name, Real) : new(name, Enumerable.Range(0, Count).Select(i => this[i]).ToArray());

    /// <summary>A length that may be held in memory.</summary>
    public static int Checked(double count) => count > ScriptLimits.VectorLength
        ? throw CommandException.PastLimit(ScriptLimits.VectorLength, "points in a vector")
        : count >= 1 ? (int)count : throw new CommandException("A vector needs at least one point.");
}
