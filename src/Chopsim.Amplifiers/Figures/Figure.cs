using System.Text.Json.Serialization;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench;

/// <summary>One line of a datasheet.</summary>
/// <param name="Name">The key in JSON: a <see cref="FigureDefinition.Key"/>.</param>
/// <param name="Section">The heading under which it is listed.</param>
/// <param name="Label">Its name for a reader.</param>
/// <param name="Unit">An SI unit, <c>dB</c>, <c>°</c>, <c>%</c> for a fraction that reads best as a percentage, or empty.</param>
public sealed record Figure(string Name, string Section, string Label, string Unit)
{
    /// <summary>The <see cref="Note"/> of a figure whose group was not asked for.</summary>
    public const string NotRequested = "not requested";

    /// <summary>
    /// The first channel's value, or null where it has none. A ripple or offset too small to resolve is 0;
    /// <see cref="Reading"/> tells how small.
    /// </summary>
    public double? Value { get; init; }

    /// <summary>The condition under which the value holds, or the reason why there is none.</summary>
    public string Note { get; init; } = "";

    /// <summary>Its row of the table; null for a name that the table lacks, such as a single loop's margin.</summary>
    [JsonIgnore]
    public FigureDefinition? Definition => FigureTable.Find(Name);

    /// <summary>What is known of it in the first channel: its value and error, an interval, or why it is absent.</summary>
    [JsonIgnore]
    public Reading Reading => Reading.Behind(Value, Note, Measured);

    /// <summary>The reading of each channel; just one for a figure of the whole amplifier, such as its power.</summary>
    [JsonIgnore]
    public IReadOnlyList<Reading> Channels => [Reading, .. FurtherChannels ?? []];

    private Reading? Measured { get; init; }

    private Reading[]? FurtherChannels { get; init; }

    /// <summary>A value of this figure with its unit, as a datasheet prints it.</summary>
    public string Format(double value) => Definition?.Format(value) ?? FigureDefinition.Format(value, Unit, 0);

    /// <summary>A reading of this figure: its value, its bounds such as <c>&gt; 160.0 dB</c>, or a dash.</summary>
    public string Format(Reading reading) => reading.Spell(Format);

    internal Figure With(params IReadOnlyList<Reading> channels) => this with
    {
        Value = channels[0].Reported,
        Note = channels[0].Note,
        Measured = channels[0],
        FurtherChannels = channels.Count > 1 ? [.. channels.Skip(1)] : null,
    };
}
