using System.Numerics;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench;

/// <summary>An electrode on the skin: a resistance in series with a parallel resistance and capacitance.</summary>
/// <param name="SeriesResistance">Gel, tissue and lead, Ω.</param>
/// <param name="Resistance">The contact's resistance, Ω.</param>
/// <param name="Capacitance">The contact's capacitance, F.</param>
public sealed record Electrode(double SeriesResistance, double Resistance, double Capacitance)
{
    /// <summary>Gelled Ag/AgCl: 350 kΩ ∥ 25 nF.</summary>
    public static Electrode Wet { get; } = new(0, 350e3, 25e-9);

    /// <summary>A metal plate: 1.3 MΩ ∥ 12 nF.</summary>
    public static Electrode Dry { get; } = new(0, 1.3e6, 12e-9);

    /// <summary>A plate over cotton: 305 MΩ ∥ 34 pF.</summary>
    public static Electrode NonContact { get; } = new(0, 305e6, 34e-12);

    /// <summary>Reads <c>wet</c>, <c>dry</c>, <c>noncontact</c>, <c>R,C</c> or <c>Rseries,R,C</c>.</summary>
    /// <exception cref="InputException">The text is none of these.</exception>
    public static Electrode Parse(string text) => Parse(text.Split(',', StringSplitOptions.TrimEntries), item =>
        SpiceNumber.TryParse(item, out double value) ? value : throw new InputException($"'{item}' is not a number."));

    internal static Electrode Parse(IReadOnlyList<string> items, Func<string, double> number)
    {
        if (items is [string name])
        {
            return name.ToLowerInvariant() switch
            {
                "wet" => Wet,
                "dry" => Dry,
                "noncontact" or "non-contact" => NonContact,
                _ => throw new InputException(
                    $"An electrode is wet, dry, noncontact, R,C or Rseries,R,C, not '{name}'."
                    + Spelling.Suggest(name, ["wet", "dry", "noncontact"])),
            };
        }
        return items.Select(number).ToArray() switch
        {
            [> 0 and var resistance, >= 0 and var capacitance] => new Electrode(0, resistance, capacitance),
            [>= 0 and var series, > 0 and var resistance, >= 0 and var capacitance] => new(series, resistance, capacitance),
            _ => throw new InputException("An electrode's values are R,C or Rseries,R,C, with R above zero and none negative."),
        };
    }

    /// <summary>The same kind of electrode with <paramref name="factor"/> times the impedance at every frequency.</summary>
    public Electrode Scaled(double factor) => new(SeriesResistance * factor, Resistance * factor, Capacitance / factor);

    /// <summary>The impedance at a frequency in Hz, Ω.</summary>
    public Complex Impedance(double frequency) =>
        SeriesResistance + Resistance / new Complex(1, 2 * Math.PI * frequency * Resistance * Capacitance);

    /// <summary>The values, such as <c>1.3 MΩ ∥ 12 nF</c>.</summary>
    public override string ToString() =>
        (SeriesResistance > 0 ? $"{Brief(SeriesResistance, "Ω")} + " : "")
        + Brief(Resistance, "Ω") + (Capacitance > 0 ? $" ∥ {Brief(Capacitance, "F")}" : "");
}
