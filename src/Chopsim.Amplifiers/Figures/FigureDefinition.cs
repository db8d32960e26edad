using System.Globalization;
using Chopsim.Amplifiers.Bench;
using Chopsim.Results;
using static System.FormattableString;

namespace Chopsim.Amplifiers.Figures;

/// <summary>Which way a figure is better, and so what a specification means by its bare name.</summary>
public enum Better
{
    /// <summary>A bare limit is the most.</summary>
    Lower,

    /// <summary>A bare limit is the least.</summary>
    Higher,

    /// <summary>Either sign is as bad, and limits apply to the magnitude.</summary>
    NearerZero,

    /// <summary>A bare limit is a target, with a tolerance.</summary>
    OnTarget,
}

/// <summary>One row of the <see cref="FigureTable"/>.</summary>
public sealed record FigureDefinition
{
    internal FigureDefinition(string key, string section, string label, string unit, Better better, FigureGroups group) =>
        (Key, Section, Label, Unit, Better, Group) = (key, section, label, unit, better, group);

    /// <summary>Its name in JSON, CSV files and specifications.</summary>
    public string Key { get; private init; }

    /// <summary>The heading under which it is listed.</summary>
    public string Section { get; }

    /// <summary>Its name for a reader, under that heading.</summary>
    public string Label { get; private init; }

    /// <summary>Its name for a reader where it stands alone.</summary>
    public string FullLabel { get => field ?? Label; internal init; }

    /// <summary>An SI unit, <c>dB</c>, <c>°</c>, <c>%</c> for a fraction that reads best as a percentage, or empty.</summary>
    public string Unit { get; }

    /// <summary>Which way is better.</summary>
    public Better Better { get; }

    /// <summary>The groups that must all be asked for to have it measured.</summary>
    public FigureGroups Group { get; }

    /// <summary>Whether it only details another figure, so that a summary may leave it out.</summary>
    public bool IsDetail { get; internal init; }

    /// <summary>Whether it is measured only where a specification limits it.</summary>
    internal bool OnlyIfLimited { get; init; }

    /// <summary>Whether it belongs to the amplifier as a whole, and not to each of its channels.</summary>
    internal bool IsShared { get; init; }

    /// <summary>Digits printed beyond the usual for its unit.</summary>
    internal int ExtraDigits { get; init; }

    /// <summary>Whether what matters is its distance from one, so that it is printed with digits enough to show that.</summary>
    internal bool IsNearOne { get; init; }

    /// <summary>Whether it is set by design, so that the worst of many chips is the furthest from their median.</summary>
    internal bool IsSetPoint { get; init; }

    /// <summary>Whether it is the signal's gain over an unwanted gain, to which mismatch adds.</summary>
    internal bool IsRejection { get; init; }

    /// <summary>Whether it is a level in dB below the signal, so that a positive limit is a slip.</summary>
    internal bool IsBelowSignal { get; init; }

    /// <summary>
    /// Whether it is a small change in dB, which grows in proportion to its cause as other figures do in their units.
    /// </summary>
    internal bool IsProportional { get; init; }

    /// <summary>The power to which it must be raised to be a sum of independent parts; 0 if it is no sum.</summary>
    internal double SumExponent { get; init; }

    /// <summary>The figure on which a limit on this one is judged, where that is another. It may be a later row.</summary>
    internal Func<FigureDefinition>? JudgedBy { get; init; }

    /// <summary>For a figure of one loop, the row that gives the least over all loops.</summary>
    internal FigureDefinition? Parent { get; private init; }

    /// <summary>Whether it is a level in dB or an angle, which may be of either sign.</summary>
    internal bool IsSigned => Unit is "dB" or "°";

    /// <summary>A value with its unit, as a datasheet prints it.</summary>
    public string Format(double value) => IsNearOne ? NearOne(value) : Format(value, Unit, ExtraDigits);

    /// <summary>Its <see cref="Key"/>.</summary>
    public override string ToString() => Key;

    internal static string Format(double value, string unit, int extraDigits) => unit switch
    {
        _ when !double.IsFinite(value) => Engineering.Format(value, unit),
        "dB" => value.ToString($"0.{new string('0', 1 + extraDigits)} dB", CultureInfo.InvariantCulture),
        "°" => Invariant($"{value:0.0}°"),
        "%" => Invariant($"{100 * value:G3} %"),
        "m²" => Invariant($"{1e6 * value:G4} mm²"),
        "" => value >= 100 ? Invariant($"{value:F0}") : value >= 10 ? Invariant($"{value:F1}") : Invariant($"{value:F2}"),
        _ => Engineering.Format(value, unit, 3 + extraDigits),
    };

    internal FigureDefinition OfLoop(string loop) =>
        this with { Key = $"loop_{loop}_{Key}", Label = $"{Label}, {loop}", Parent = this };

    internal bool IsAmong(FigureGroups groups) => !OnlyIfLimited && groups.HasFlag(Group);

    /// <summary>The datasheet's line for it, without a reading.</summary>
    internal Figure Line() => new(Key, Section, Label, Unit);

    private static string NearOne(double value) => value < 1e-4 ? "0.0000"
        : value > 1e4 ? Invariant($"{value:0.0e0}")
        : value.ToString($"F{Math.Clamp(2 - Math.Floor(Math.Log10(Math.Abs(1 - value))), 4, 11)}", CultureInfo.InvariantCulture);
}
