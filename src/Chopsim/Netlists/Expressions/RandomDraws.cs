namespace Chopsim.Netlists.Expressions;

/// <summary>Random numbers that depend only on a seed and a name, so that editing one part of a deck redraws no other.</summary>
internal struct RandomDraws
{
    private ulong state;

    public RandomDraws(int seed, string name)
    {
        state = Mix((ulong)seed + 1);
        foreach (char letter in name)
            state = Mix(state + letter);
    }

    /// <summary>Uniform between -1 and 1.</summary>
    public double Uniform() => 2 * Fraction() - 1;

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Fraction())) * Math.Cos(2 * Math.PI * Fraction());

    private double Fraction() => ((Mix(state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    // The SplitMix64 finaliser.
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
