namespace Chopsim.Amplifiers.Recordings;

/// <summary>Settles what a file leaves open. Messages name each property by its command-line option.</summary>
public sealed record RecordingOptions
{
    /// <summary><c>--unit</c>: the unit (V, mV, uV or nV) of channels for which the file states none.</summary>
    public string? Unit { get; init; }

    /// <summary><c>--rate</c>: samples a second in a text file.</summary>
    public double? Rate { get; init; }

    /// <summary><c>--time-column</c>: the heading of a text file's time column, its number from 1, or <c>none</c>.</summary>
    public string? TimeColumn { get; init; }

    /// <summary><c>--time-unit</c>: the unit of that column, such as s, ms or us.</summary>
    public string? TimeUnit { get; init; }

    /// <summary><c>--decimal</c>: a text file's decimal mark, a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Stops the scan with which a text or discontinuous file is opened.</summary>
    public CancellationToken Cancellation { get; init; }

    internal bool DescribesText => Rate is not null || TimeColumn is not null || TimeUnit is not null || DecimalMark is not null;

    internal string UnitOr(string stated) => stated.Length > 0 ? stated : Unit ?? "";

    internal void Validate()
    {
        if (Unit is not null && Units.Volts(Unit) is null)
            throw new InputException($"--unit must be V, mV, uV or nV, not '{Unit}'.");
        if (Rate is not (null or >= 1e-9 and <= 1e15))
            throw new InputException($"--rate must be a positive number of samples a second, not {Rate}.");
        if (TimeUnit is not null && Units.Seconds(TimeUnit) is null)
            throw new InputException($"--time-unit must be h, min, s, ms, us, ns or ps, not '{TimeUnit}'.");
        if (DecimalMark is not (null or '.' or ','))
            throw new InputException($"--decimal must be a point or a comma, not '{DecimalMark}'.");
    }
}
