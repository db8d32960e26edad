using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation.Statistics;
using Chopsim.Amplifiers.Variation.Storage;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Variation;

/// <summary>The runs of a sweep, or of one of its shards.</summary>
public sealed class SweepResults
{
    private readonly ILookup<int, SweepRun> byPoint;

    internal SweepResults(SweepDescription description, Shard shard, IEnumerable<SweepRun> runs)
    {
        (Description, Shard, Runs) = (description, shard, [.. runs.OrderBy(description.IndexOf)]);
        byPoint = Runs.ToLookup(run => run.Point);
        ChannelCount = Runs.Select(run => run.ChannelCount).DefaultIfEmpty(1).Max();
    }

    /// <summary>The points and figures.</summary>
    public SweepDescription Description { get; }

    /// <summary>The part of the sweep that this is.</summary>
    public Shard Shard { get; }

    /// <summary>Point by point: the nominal run and then the samples. Those that failed are among them.</summary>
    public IReadOnlyList<SweepRun> Runs { get; }

    /// <summary>How many channels its runs have readings for.</summary>
    public int ChannelCount { get; }

    /// <summary>How many of the runs were found in the results file and not repeated.</summary>
    public int Resumed { get; internal init; }

    /// <summary>Reads a whole sweep from one results file, or from all of its shards' files in any order.</summary>
    /// <exception cref="InputException">
    /// A file is damaged, or a shard is missing, repeated, unfinished or of another sweep.
    /// </exception>
    public static SweepResults Merge(params IReadOnlyList<string> files) => ShardMerge.Merge(files);

    /// <summary>Writes a results file, whole or not at all.</summary>
    /// <exception cref="InputException">It cannot be written.</exception>
    public void Save(string file) => OutputFile.Write(file, stream =>
    {
        ResultsFormat.WriteHeader(stream, Description, Shard);
        foreach (SweepRun run in Runs)
            ResultsFormat.WriteRun(stream, Description, run);
    });

    /// <summary>A point's run with no random variation; null in a shard that lacks it.</summary>
    public SweepRun? Nominal(int point = 0) => byPoint[point].FirstOrDefault() is { Sample: 0 } run ? run : null;

    /// <summary>
    /// The runs that statistics cover: the Monte Carlo samples or, in a sweep with none, the points themselves.
    /// </summary>
    /// <param name="point">Null takes every point.</param>
    public IReadOnlyList<SweepRun> Population(int? point = null) =>
        [.. (point is { } index ? byPoint[index] : Runs).Where(run => run.Sample > 0 || Description.Samples == 0)];

    /// <summary>A figure's statistics over the <see cref="Population"/>.</summary>
    /// <exception cref="InputException">The sweep did not measure that figure.</exception>
    public FigureStatistics Statistics(string figure, int? point = null) => new(Find(figure), Population(point));

    /// <summary>A figure's statistics over the <see cref="Population"/>.</summary>
    /// <param name="figure">Its row of the table.</param>
    /// <param name="point">Null takes every point.</param>
    /// <param name="channel">Counted from 0.</param>
    /// <exception cref="InputException">The sweep did not measure that figure.</exception>
    public FigureStatistics StatisticsOf(FigureDefinition figure, int? point = null, int channel = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(channel);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(channel, ChannelCount);
        return new(Find(figure.Key), Population(point), channel);
    }

    /// <summary>The random draws that explain most of a figure's spread at a point, the largest first.</summary>
    /// <exception cref="InputException">The sweep did not measure that figure.</exception>
    public IReadOnlyList<Influence> Influences(string figure, int point = 0) => InfluenceFit.Of(Find(figure), Population(point));

    private Figure Find(string name) =>
        Description.Figures.FirstOrDefault(figure => figure.Name == name) ?? throw new InputException(
        $"The sweep did not measure '{name}'.{Spelling.Suggest(name, Description.Figures.Select(figure => figure.Name))}");
}
