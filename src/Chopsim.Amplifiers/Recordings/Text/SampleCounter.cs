namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>Finds lost samples from a column that counts them, and that may wrap round at a power of two.</summary>
internal sealed class SampleCounter
{
    private readonly double step, modulus;
    private double last = double.NaN;

    public SampleCounter(TextLayout layout, TextColumn column)
    {
        double[] steps = layout.Steps(column);
        // A Cyton with a Daisy counts in twos. A Ganglion repeats each number, which makes its counter useless here.
        var (usual, count) = steps.CountBy(difference => difference).DefaultIfEmpty(new(1, 1)).MaxBy(pair => pair.Value);
        IsUsable = usual > 0 && count > 0.6 * steps.Length;
        step = usual;
        bool ganglion = layout.Channels.Length <= 4;
        modulus = layout.IsOpenBci && !ganglion ? 256 : 0;
    }

    public bool IsUsable { get; }

    /// <summary>How often the count stood still or fell back without wrapping, so that a loss there cannot be measured.</summary>
    public long Restarts { get; private set; }

    /// <summary>Takes the next row's count, and returns how many samples were lost before it.</summary>
    public double Lost(double index)
    {
        double before = last, advance = index - last;
        last = index;
        if (!IsUsable || double.IsNaN(advance))
            return 0;
        if (advance < 0 && modulus > 0)
            advance += modulus;
        else if (advance < 0 && index < step && double.IsPow2(before + step - index))
            advance = step;
        if (advance <= 0)
            Restarts++;
        return Math.Max(0, Math.Round(advance / step) - 1);
    }
}
