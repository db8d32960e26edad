namespace Chopsim.Amplifiers.Figures;

/// <summary>Why nothing is known of a figure.</summary>
public enum Absence
{
    /// <summary>It was not asked for.</summary>
    NotRequested,

    /// <summary>This amplifier or setup has no such figure, as a single-ended input has no CMRR.</summary>
    NotApplicable,

    /// <summary>The circuit on which it would be measured is unstable.</summary>
    Unstable,

    /// <summary>The output does not follow the input.</summary>
    NotWorking,

    /// <summary>Its simulation did not converge, or its fit or integral did not settle.</summary>
    NotSettled,

    /// <summary>It comes from a record that gives the reason only in words.</summary>
    Unknown,
}

/// <summary>
/// What is known of a figure: a value with its estimated error, an interval, or nothing, with the reason. Numbers are in the
/// figure's unit.
/// </summary>
public sealed record Reading
{
    private Reading(double least, double most, string note) => (Least, Most, Note) = (least, most, note);

    /// <summary>Null for an interval or an absent figure.</summary>
    public double? Value { get; private init; }

    /// <summary>How far <see cref="Value"/> may be from the circuit's exact figure; null where there is no value.</summary>
    public double? Error { get; private init; }

    /// <summary>The least that the figure can be; -∞ where that is not known.</summary>
    public double Least { get; }

    /// <summary>The most that the figure can be; +∞ where that is not known.</summary>
    public double Most { get; }

    /// <summary>Why nothing is known; null for a value or an interval.</summary>
    public Absence? Absence { get; private init; }

    /// <summary>The condition of the measurement, or the reason why there is no value. It is for people to read.</summary>
    public string Note { get; init; }

    /// <summary>Whether only <see cref="Least"/> and <see cref="Most"/> are known.</summary>
    public bool IsInterval => Value is null && Absence is null;

    /// <summary>
    /// One number for statistics and plots: the value; zero for a figure too small to resolve; or the finite end of a
    /// one-sided interval. Null for an absent figure, and for one that is known without measuring.
    /// </summary>
    public double? Representative => !IsInterval || Least == Most ? Value
        : IsNearZero ? 0
        : double.IsFinite(Least) && double.IsFinite(Most) ? (Least + Most) / 2
        : double.IsFinite(Least) ? Least
        : double.IsFinite(Most) ? Most : null;

    /// <summary>
    /// What the simulation gave for a figure that it could not tell from its own error. Set only where a finer simulation may
    /// narrow the interval.
    /// </summary>
    internal double? Unresolved { get; init; }

    /// <summary>A short interval about zero, which datasheets and their JSON give as 0.</summary>
    internal bool IsNearZero => IsInterval && Least <= 0 && Most > 0 && double.IsFinite(Most - Least);

    /// <summary>
    /// The plain number in JSON and behind the string indexers: the value, or 0 for a figure too small to resolve.
    /// </summary>
    public double? Reported => IsNearZero ? 0 : Value;

    internal static Reading NotRequested { get; } = Absent(Figures.Absence.NotRequested, Bench.Figure.NotRequested);

    /// <summary>A value and its estimated error. If either is not finite, the figure is absent.</summary>
    public static Reading Of(double value, double error, string condition = "") => double.IsFinite(value + error)
        ? new(value - Math.Abs(error), value + Math.Abs(error), condition) { Value = value, Error = Math.Abs(error) }
        : Absent(Figures.Absence.NotSettled, "the simulation gave no finite value");

    /// <summary>A figure that lies between two ends, either of which may be infinite.</summary>
    public static Reading Between(double least, double most, string note = "") =>
        least <= most ? new(least, most, note) : throw new ArgumentException("An interval's ends must be in order.");

    /// <summary>A figure that is at least this.</summary>
    public static Reading Above(double least, string note = "") => Between(least, double.PositiveInfinity, note);

    /// <summary>A figure that is at most this.</summary>
    public static Reading Below(double most, string note = "") => Between(double.NegativeInfinity, most, note);

    /// <summary>A figure of which nothing is known.</summary>
    public static Reading Absent(Absence absence, string reason) =>
        new(double.NegativeInfinity, double.PositiveInfinity, reason) { Absence = absence };

    /// <summary>A figure that follows from the circuit's form, as the crosstalk of a single channel does.</summary>
    internal static Reading Exactly(double value, string reason) => new(value, value, reason);

    internal static Reading NotApplicable(string reason) => Absent(Figures.Absence.NotApplicable, reason);

    /// <summary>The reading behind a plain value and note. A value that a caller has replaced is taken as exact.</summary>
    internal static Reading Behind(double? value, string note, Reading? measured) =>
        measured is not null && measured.Reported == value ? (measured.Note == note ? measured : measured with { Note = note })
        : value is not { } given ? Absent(Figures.Absence.Unknown, note)
        : double.IsInfinity(given) ? Exactly(given, note) : Of(given, 0, note);

    /// <summary>The least and the most that the figure's magnitude can be.</summary>
    internal (double Least, double Most) Magnitude() => (Math.Max(0, Math.Max(Least, -Most)), Math.Max(-Least, Most));

    /// <summary>Its value, its bounds such as <c>&gt; 160 dB</c>, or a dash.</summary>
    /// <param name="format">Writes a number with its unit.</param>
    public string Spell(Func<double, string> format) => Value is { } value ? format(value)
        : Representative is null ? "–"
        : IsNearZero ? $"< {format(Magnitude().Most)}"
        : double.IsInfinity(Most) ? $"> {format(Least)}"
        : double.IsInfinity(Least) ? $"< {format(Most)}"
        : format(Least) == format(Most) ? format(Least) : $"{format(Least)} to {format(Most)}";
}
