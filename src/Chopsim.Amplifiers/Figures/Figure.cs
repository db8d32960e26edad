using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench;

/// <summary>One line of a datasheet.</summary>
/// <param name="Name">The key in JSON, such as <c>gain_db</c>.</param>
/// <param name="Section">The heading under which it is listed.</param>
/// <param name="Label">Its name for a reader.</param>
/// <param name="Unit">An SI unit, <c>dB</c>, <c>°</c>, <c>%</c> for a fraction that reads best as a percentage, or empty.</param>
public sealed record Figure(string Name, string Section, string Label, string Unit)
{
    /// <summary>The <see cref="Note"/> of a figure whose group was not asked for.</summary>
    public const string NotRequested = "not requested";

    /// <summary>The value, or null where it does not exist or was not measured.</summary>
    public double? Value { get; init; }

    /// <summary>The condition under which the value holds, or the reason why there is none.</summary>
    public string Note { get; init; } = "";

    /// <summary>What is known of the figure: its value and error, an interval, or why it is absent.</summary>
    public Reading Reading => Value is { } value ? Reading.Of(value, 0, Note)
        : Bounds is var (least, most) ? Reading.Between(least, most, Note) : Reading.Absent(Absence.Unknown, Note);

    /// <summary>What is known of a figure without a value; a specification is judged by it.</summary>
    internal Bounds? Bounds { get; init; }
}
