using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Scripting.Vectors;

/// <summary>What ngspice calls a plot: one analysis's vectors and those made from them, under ngspice's names.</summary>
internal sealed class DataPlot(string type, string kind, string title)
{
    private readonly OrderedDictionary<string, Vector> vectors = [];
    private readonly HashSet<string> unsaved = [];
    private readonly Dictionary<string, Func<Vector>> offered = [];

    /// <summary>What its name starts with, such as <c>tran</c>.</summary>
    public string Type { get; } = type;

    /// <summary>The analysis as raw files name it.</summary>
    public string Kind { get; set; } = kind;

    public string Title { get; set; } = title;

    public string Name { get; set; } = type;

    public string? ScaleName { get; set; }

    /// <summary>The sweep; where there is none, the first vector.</summary>
    public Vector? Scale => ScaleName is null ? All.FirstOrDefault() : vectors.GetValueOrDefault(ScaleName);

    /// <summary>What the run reports of it; null for a plot that no analysis made.</summary>
    public AnalysisResult? Result { get; set; }

    /// <summary>The values of the <c>.step</c> cards for it.</summary>
    public IReadOnlyDictionary<string, double> Step { get; set; } = new Dictionary<string, double>();

    /// <summary>A transient's printing step and start time.</summary>
    public (double Step, double Start)? Grid { get; set; }

    /// <summary>The vectors that <c>all</c> means. Those that <c>save</c> left out can still be asked for by name.</summary>
    public IEnumerable<Vector> All => vectors.Values.Where(vector => !unsaved.Contains(vector.Name));

    public IEnumerable<string> Names => vectors.Keys.Concat(offered.Keys);

    public long Size { get; private set; }

    /// <summary>Turns <c>v(out)</c> into <c>out</c>, and <c>i(vdd)</c> into <c>vdd#branch</c>.</summary>
    public static string Key(string name) => name switch
    {
        ['v' or 'i', '(', '@', .., ')'] => Key(name[2..^1]),
        ['v', '(', .. var node, ')'] when !node.AsSpan().ContainsAny(",()") => node,
        ['i', '(', .. var element, ')'] when !element.AsSpan().ContainsAny(",()") => $"{ElementName.ToNgspice(element)}#branch",
        ['@', .. var reading] when reading.IndexOf('[', StringComparison.Ordinal) is > 0 and int open =>
            $"@{ElementName.ToNgspice(reading[..open])}{reading[open..]}",
        _ => name,
    };

    public Vector? Find(string name)
    {
        if (offered.Remove(name, out Func<Vector>? make) && !vectors.ContainsKey(name))
            Set(make() with { Name = name }, saved: false);
        return vectors.GetValueOrDefault(name) ?? vectors.GetValueOrDefault(Key(name));
    }

    /// <summary>Adds a vector that, unless it is saved, is worked out only if it is asked for.</summary>
    public void Offer(string name, bool saved, Func<Vector> make)
    {
        if (saved)
            Set(make() with { Name = name });
        else
            offered[name] = make;
    }

    public void Set(Vector vector, bool saved = true)
    {
        Size += vector.PointsInMemory - (vectors.GetValueOrDefault(vector.Name)?.PointsInMemory ?? 0);
        vectors[vector.Name] = vector;
        if (saved)
            unsaved.Remove(vector.Name);
        else
            unsaved.Add(vector.Name);
    }

    public bool Remove(string name)
    {
        if (Find(name) is not { } vector)
            return false;
        Size -= vector.PointsInMemory;
        return vectors.Remove(vector.Name);
    }
}
