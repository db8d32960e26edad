using Chopsim.Analyses.Streaming;

namespace Chopsim.Amplifiers.Playback.Figures;

/// <summary>Notes which spans left the linear range, and when each channel saturated. Both lists have a bounded length.</summary>
internal sealed class SpanLog(int channels, double period, double duration)
{
    private const double LinearGain = 0.01, SaturatedGain = 0.7079;

    private readonly Episodes nonlinear = new(bridge: 0.05);
    private readonly Episodes[] saturated = [.. Enumerable.Range(0, channels).Select(_ => new Episodes(bridge: 2 * period))];
    private long integrated;

    public bool IsCoarse => saturated.Append(nonlinear).Any(episodes => episodes.IsCoarse);

    public void Add(double time, StreamRun run)
    {
        double start = Math.Max(0, time), end = Math.Min(duration, time + run.Periods * period);
        if (end <= start)
            return;
        long before = integrated;
        integrated += run.IsIntegrated ? run.Periods : 0;
        for (int channel = 0; channel < channels; channel++)
        {
            if (!(Math.Abs(run.RelativeGains[channel] - 1) <= LinearGain))
                nonlinear.Add(new Episode(start, end, before, integrated));
            if (run.RelativeGains[channel] < SaturatedGain)
                saturated[channel].Add(new Episode(start, end, 0, 0));
        }
    }

    public (double, double)[] Saturated(int channel) =>
        [.. saturated[channel].All.Select(episode => (episode.Start, episode.End))];

    public List<PlaybackSpan> Spans()
    {
        var spans = new List<PlaybackSpan>();
        (double time, long counted) = (0, 0);
        void Until(double end, long count, bool isLinear)
        {
            if (end > time + period * 1e-6)
                spans.Add(new PlaybackSpan(time, end, isLinear,
                    Math.Max(count - counted, (long)Math.Round((end - time) / period)), count - counted));
            (time, counted) = (end, count);
        }

        foreach (Episode episode in nonlinear.All)
        {
            Until(episode.Start, episode.IntegratedBefore, isLinear: true);
            Until(episode.End, episode.IntegratedByEnd, isLinear: false);
        }
        Until(duration, integrated, isLinear: true);
        return spans;
    }

    private readonly record struct Episode(double Start, double End, long IntegratedBefore, long IntegratedByEnd);

    /// <summary>Episodes closer than the bridge are one. The bridge doubles whenever there are too many.</summary>
    private sealed class Episodes(double bridge)
    {
        private const int Most = 10_000;

        public List<Episode> All { get; private set; } = [];

        public bool IsCoarse { get; private set; }

        public void Add(Episode episode)
        {
            Append(episode);
            while (All.Count > Most)
            {
                List<Episode> fine = All;
                (All, bridge, IsCoarse) = ([], 2 * bridge, true);
                fine.ForEach(Append);
            }
        }

        private void Append(Episode episode)
        {
            if (All.Count > 0 && episode.Start - All[^1].End < bridge)
                All[^1] = All[^1] with { End = episode.End, IntegratedByEnd = episode.IntegratedByEnd };
            else
                All.Add(episode);
        }
    }
}
