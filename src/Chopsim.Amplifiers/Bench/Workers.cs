namespace Chopsim.Amplifiers.Bench;

/// <summary>The threads that share out independent simulations.</summary>
internal static class Workers
{
    /// <summary>How many to use for an option's number of threads, where zero means every core.</summary>
    public static int Count(int threads) => threads > 0 ? threads : Environment.ProcessorCount;
}
