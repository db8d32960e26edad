namespace Chopsim.Analyses;

/// <summary>The most numbers that one result may hold: 4 GB of them.</summary>
internal static class ResultLimit
{
    public const long MostValues = 500_000_000;

    public static void Check(double values, string advice)
    {
        if (values > MostValues)
            throw new InputException($"The result would hold {values:G3} numbers, and the limit is {(double)MostValues:G3}. {advice}");
    }
}
