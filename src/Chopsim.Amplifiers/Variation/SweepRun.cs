using System.ComponentModel;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation.Storage;

namespace Chopsim.Amplifiers.Variation;

/// <summary>How a run ended.</summary>
public enum RunStatus
{
    /// <summary>It was measured.</summary>
    Ok,

    /// <summary>Its steady state is unstable, with ideal sources or behind the setup's electrode.</summary>
    Unstable,

    /// <summary>It did not converge, or its draws gave a circuit that cannot be simulated.</summary>
    Failed,
}

/// <summary>One datasheet of a sweep.</summary>
/// <param name="Point">The index in <see cref="SweepDescription.Points"/>.</param>
/// <param name="Sample">Counted from 1; 0 is the point's nominal run.</param>
/// <param name="Status">How it ended.</param>
public sealed record SweepRun(int Point, int Sample, RunStatus Status)
{
    /// <summary>The seed that the deck was given; 0 for a nominal run.</summary>
    public int DeckSeed { get; init; }

    /// <summary>Why it failed or how it is unstable; otherwise empty.</summary>
    public string Message { get; init; } = "";

    /// <summary>The first channel's figures that have a value, by name.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; init; } = new Dictionary<string, double>();

    /// <summary>Why each of the other figures has none.</summary>
    public IReadOnlyDictionary<string, string> Absent { get; init; } = new Dictionary<string, string>();

    /// <summary>The names of <see cref="Draws"/>.</summary>
    public IReadOnlyList<string> DrawNames { get; init; } = [];

    /// <summary>The sample's random draws, in standard deviations, to single precision.</summary>
    public IReadOnlyList<float> Draws { get; init; } = [];

    /// <summary>A nominal run's warnings, or those of a sample that its nominal run lacks.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How many channels the run has readings for.</summary>
    public int ChannelCount => Math.Max(1, Readings.Count);

    /// <summary>By channel, then by figure. Later channels lack the figures of the whole amplifier.</summary>
    internal IReadOnlyList<IReadOnlyDictionary<string, Reading>> Readings { get; private init; } = [];

    /// <summary>A figure's value in the first channel; null where it has none.</summary>
    public double? this[string figure] => Figures.TryGetValue(figure, out double value) ? value : null;

    /// <summary>What is known of a figure, such as <see cref="FigureTable.Gain"/>.</summary>
    /// <param name="figure">Its row of the table.</param>
    /// <param name="channel">Counted from 0. A figure of the whole amplifier is the same for every channel.</param>
    public Reading this[FigureDefinition figure, int channel = 0] =>
        channel == 0 || figure.IsShared ? Read(figure.Key)
        : Readings.ElementAtOrDefault(channel)?.GetValueOrDefault(figure.Key) ?? Missing;

    private Reading Missing => Status == RunStatus.Failed
        ? Reading.Absent(Absence.NotSettled, "the run failed")
        : Reading.Absent(Absence.NotRequested, "the run did not measure it");

    /// <summary>One of the sweep's <see cref="SweepDescription.Figures"/> with this run's readings.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Figure Fill(Figure figure) =>
        figure.With([Read(figure.Name),
            .. Readings.Skip(1).Select(each => each.GetValueOrDefault(figure.Name)).OfType<Reading>()]);

    internal Reading Read(string figure)
    {
        Reading? kept = Readings is [var first, ..] ? first.GetValueOrDefault(figure) : null;
        return this[figure] is null && !Absent.ContainsKey(figure)
            ? Missing
            : Reading.Behind(this[figure], Absent.GetValueOrDefault(figure, ""), kept);
    }

    /// <summary>The run with a datasheet's outcome, and those of its figures that the sweep lists.</summary>
    internal SweepRun With(Datasheet sheet, IReadOnlyList<Figure> figures, SweepDescription sweep)
    {
        Figure[] listed = [.. figures.IntersectBy(sweep.Figures.Select(figure => figure.Name), figure => figure.Name)];
        return With([.. sheet.Channels.Select((_, channel) => listed.Where(figure => channel < figure.Channels.Count)
            .ToDictionary(figure => figure.Name, figure => StoredReadings.AsStored(figure.Channels[channel])))]) with
        {
            Status = sheet.IsStable ? RunStatus.Ok : RunStatus.Unstable,
            Message = sheet.IsStable ? "" : sheet[FigureTable.LargestMultiplier].Note,
            Warnings = sheet.Warnings,
        };
    }

    internal SweepRun With(IReadOnlyList<IReadOnlyDictionary<string, Reading>> channels) => this with
    {
        Readings = channels,
        Figures = channels[0].Where(each => each.Value.Reported is not null)
            .ToDictionary(each => each.Key, each => each.Value.Reported!.Value),
        Absent = channels[0].Where(each => each.Value.Reported is null).ToDictionary(each => each.Key, each => each.Value.Note),
    };
}
