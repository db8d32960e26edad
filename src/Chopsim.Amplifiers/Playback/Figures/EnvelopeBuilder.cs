namespace Chopsim.Amplifiers.Playback.Figures;

/// <summary>Reduces a waveform to at most a budget of numbers, and loses no peak.</summary>
internal sealed class EnvelopeBuilder
{
    private readonly float[] low, high;
    private readonly long perBucket;
    private long count;

    public EnvelopeBuilder(long samples, int budget)
    {
        perBucket = samples <= budget ? 1 : (2 * samples + budget - 1) / budget;
        low = new float[(samples + perBucket - 1) / perBucket];
        Array.Fill(low, float.NaN);
        high = perBucket == 1 ? low : [.. low];
    }

    public Envelope Envelope => new(perBucket, low, high);

    public void Add(double value)
    {
        long bucket = count++ / perBucket;
        low[bucket] = float.MinNumber(low[bucket], (float)value);
        high[bucket] = float.MaxNumber(high[bucket], (float)value);
    }
}
