namespace Chopsim.Analyses;

/// <summary>The most numbers that one result may hold: 4 GB of them.</summary>
internal static class ResultLimit
{
    public const long MostValues = 500_000_000;

    public const long MostTimePoints = 50_000_000;

    public static void CheckWaveforms(double points, int signals)
    {
        const string Advice = "Lengthen the step, shorten the run or save fewer signals.";
        if (points > MostTimePoints)
            throw new InputException(
                $"The result would hold {points:G3} time points, and the limit is {(double)MostTimePoints:G3}. {Advice}");
        Check(points * (signals + 1), Advice);
    }

    public static void Check(double values, string advice)
    {
        if (values > MostValues)
            throw new InputException(
                $"The result would hold {values:G3} numbers, and the limit is {(double)MostValues:G3}. {advice}");
    }
}
