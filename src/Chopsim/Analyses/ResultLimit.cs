namespace Chopsim.Analyses;

/// <summary>The most numbers that a result may hold in memory. Waveforms go to a file instead.</summary>
internal static class ResultLimit
{
    public const long MostValues = Results.Storage.SampleTable.MostInMemory;

    public static void Check(double values, string advice)
    {
        if (values > MostValues)
            throw new InputException(
                $"The result would hold {values:G3} numbers, and the limit is {(double)MostValues:G3}. {advice}");
    }
}
