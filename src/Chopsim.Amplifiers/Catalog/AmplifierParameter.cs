using System.Globalization;
using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>Where a parameter's value comes from.</summary>
public enum Provenance
{
    /// <summary>The paper prints it.</summary>
    Published,

    /// <summary>It follows from printed values or from other parameters.</summary>
    Derived,

    /// <summary>The paper is silent.</summary>
    Assumed,
}

/// <summary>A parameter of a built-in amplifier, as the comment on its <c>.param</c> line describes it.</summary>
public sealed partial class AmplifierParameter
{
    private readonly double[] allowed;
    private readonly bool isRange;

    private AmplifierParameter(GroupCollection parts)
    {
        (Name, Default, Description) = (parts["name"].Value, parts["value"].Value, parts["text"].Value);
        (Origin, Choices) = (parts["origin"].Value, parts["choices"].Success ? parts["choices"].Value : null);
        Provenance = Origin[0] switch { 'p' => Provenance.Published, 'd' => Provenance.Derived, _ => Provenance.Assumed };
        isRange = Choices?.Contains(" to ", StringComparison.Ordinal) == true;
        allowed = [.. Choices?.Split(isRange ? " to " : ", ")
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture)) ?? []];
    }

    /// <summary>The name to give to <c>--set</c>.</summary>
    public string Name { get; }

    /// <summary>The deck's value: a number or an expression.</summary>
    public string Default { get; }

    /// <summary>Where the value comes from.</summary>
    public Provenance Provenance { get; }

    /// <summary>The same in words, with what it was derived from or fitted to.</summary>
    public string Origin { get; }

    /// <summary>Whether the value was chosen to meet a published figure.</summary>
    public bool IsFitted => Origin.Contains("fitted", StringComparison.Ordinal);

    /// <summary>What it sets, with its unit.</summary>
    public string Description { get; }

    /// <summary>
    /// The whole numbers that a switch or code may be, such as <c>0, 1</c> or <c>0 to 511</c>; otherwise null.
    /// </summary>
    public string? Choices { get; }

    internal static AmplifierParameter[] ReadAll(string deck) =>
        [.. Line().Matches(deck).Select(line => new AmplifierParameter(line.Groups))];

    /// <summary>
    /// What a value must be, as in "must be above zero"; null if this one will do. The description tells its kind.
    /// </summary>
    internal string? Objection(double value) =>
        Choices is not null ? IsAmongChoices(value) ? null : $"takes the whole numbers {Choices}"
        : Math.Abs(value) > Largest ? FormattableString.Invariant($"must not exceed {Largest:G3} in size")
        : Signed().IsMatch(Description) ? null
        : Description.StartsWith("duty cycle", StringComparison.Ordinal) ? value is > 0 and < 1 ? null
            : "must lie between 0 and 1"
        : NeverZero().IsMatch(Description) ? value > 0 ? null : "must be above zero"
        : value >= 0 ? null : "must be zero or more";

    /// <summary>Far beyond any amplifier, by the unit that ends the description.</summary>
    private double Largest => Unit().Match(Description).Groups[1].Value switch
    {
        "C" => 1e-6,
        "A" or "F" or "S" or "s" or "m" => 1,
        "V" or "dB" => 300,
        "Hz" => 1e12,
        _ => 1e20,
    };

    internal bool Allows(double value) => Choices is null || IsAmongChoices(value);

    private bool IsAmongChoices(double value) =>
        isRange ? double.IsInteger(value) && value >= allowed[0] && value <= allowed[1] : allowed.Contains(value);

    [GeneratedRegex(@", (\w+)($|;)")]
    private static partial Regex Unit();

    [GeneratedRegex("^(an )?offset (of|added)|charge injection|, dB$")]
    private static partial Regex Signed();

    [GeneratedRegex(@"^(supply|\w* ?chopping frequency|clock of|high-pass corner|corner of|gm/Id|largest differential)|, m$")]
    private static partial Regex NeverZero();

    [GeneratedRegex(@"^\.param (?<name>\w+)=(?<value>[^;\n]+?) *; (?<origin>(published|derived|assumed)[^:\n]*): "
        + @"(?<text>.+?)( \[(?<choices>.+)\])?$", RegexOptions.Multiline)]
    private static partial Regex Line();
}
