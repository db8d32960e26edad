namespace Chopsim.Analyses.Streaming;

/// <summary>How far each watch has been moved, down and up, in a period that the real circuit and a model agreed on.</summary>
internal sealed class TrustedRange(Watches watches, double[] floors)
{
    private readonly (int Plus, int Minus, double Low, double High)[] limits =
        [.. watches.All.Zip(floors, (watch, floor) => (watch.Plus, watch.Minus, -floor, floor))];

    public long Bytes => 24L * limits.Length;

    public bool Holds(ReadOnlySpan<double> samples)
    {
        foreach (var (plus, minus, low, high) in limits)
        {
            double value = samples[plus] - samples[minus];
            if (!(value >= low && value <= high))
                return false;
        }
        return true;
    }

    public void Include(ReadOnlySpan<double> samples)
    {
        foreach (ref var limit in limits.AsSpan())
        {
            double value = samples[limit.Plus] - samples[limit.Minus];
            (limit.Low, limit.High) = (Math.Min(limit.Low, value), Math.Max(limit.High, value));
        }
    }
}
