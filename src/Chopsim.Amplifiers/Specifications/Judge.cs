using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>Sets all that a reading allows against a requirement's limits.</summary>
internal static class Judge
{
    public static Verdict Of(Requirement requirement, Figure? figure)
    {
        if (figure is null)
            return new Verdict(requirement, null, false, Figure.NotRequested) { IsUndetermined = true };
        IReadOnlyList<Reading> channels = figure.Channels;
        var (channel, worst) = channels.Index().MaxBy(each => (Of(requirement, each.Item), Excess(requirement, each.Item)));
        Outcome outcome = Of(requirement, worst);
        string note = channels.Count > 1 ? $"channel {channel + 1}, the worst{(worst.Note.Length > 0 ? "; " : "")}" : "";
        return new Verdict(requirement, worst.Reported, outcome == Outcome.Pass, note + worst.Note)
        {
            Figure = figure,
            Channel = channel,
            IsUndetermined = outcome == Outcome.Undetermined,
        };
    }

    public static Outcome Of(Requirement requirement, Reading reading)
    {
        if (reading.Absence is not null)
            return Outcome.Undetermined;
        var (least, most) = Range(requirement, reading);
        return requirement.IsMetBy(least) && requirement.IsMetBy(most) ? Outcome.Pass
            : requirement.IsMetBy(least) || requirement.IsMetBy(most)
                || (least < requirement.Minimum && most > requirement.Maximum)
                ? Outcome.Undetermined
            : Outcome.Fail;
    }

    /// <summary>The least and the most of the quantity that is limited.</summary>
    public static (double Least, double Most) Range(Requirement requirement, Reading reading)
    {
        // A value that equals its limit to twelve digits was set to it, as an ideal source's current may be.
        if (reading.Value is { } value && requirement.IsAtLimit(value))
            reading = Reading.Of(value, 0);
        return requirement.Subject.Better == Better.NearerZero ? reading.Magnitude() : (reading.Least, reading.Most);
    }

    /// <summary>How far the reading may lie outside the limits; negative for a margin.</summary>
    private static double Excess(Requirement requirement, Reading reading)
    {
        var (least, most) = Range(requirement, reading);
        return Math.Max(requirement.Minimum - least ?? double.MinValue, most - requirement.Maximum ?? double.MinValue);
    }
}
