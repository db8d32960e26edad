using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench;

/// <summary>Narrows a reading by measuring it again with tolerances 10 and then 100 times finer.</summary>
internal sealed class Resolver(Specimen specimen)
{
    /// <summary>
    /// What was taken for the simulation's error is real if a finer simulation repeats it within this fraction.
    /// </summary>
    private const double Agreement = 0.1;

    private static readonly double[] Steps = [0.1, 0.01];

    private readonly Dictionary<double, Specimen?> finer = [];
    private readonly Dictionary<(double, int), Procedure> procedures = [];

    /// <summary>The first reading that is narrow enough, or else the narrowest that could be had.</summary>
    public Reading Resolve(Session session, FigureDefinition figure, Reading reading, Func<Reading, bool> suffices)
    {
        double? previous = reading.Value ?? reading.Unresolved;
        foreach (double fineness in Steps)
        {
            if (suffices(reading) || previous is not { } earlier || reading.Error == 0
                || Measure(session, figure, fineness) is not { Absence: null } again)
            {
                break;
            }
            previous = again.Value ?? again.Unresolved;
            if (again is not { Value: { } value, Error: { } error })
                reading = again;
            else if (reading.Value is not null || Repeats(value, earlier, figure))
                reading = Reading.Of(value, Math.Max(error, Math.Abs(value - earlier)), again.Note);
        }
        return reading;
    }

    private static bool Repeats(double value, double earlier, FigureDefinition figure) =>
        Math.Abs(value - earlier) < (figure.Unit == "dB" ? Precision.ErrorDb(Agreement) : Agreement * Math.Abs(value));

    private Reading? Measure(Session session, FigureDefinition figure, double fineness)
    {
        try
        {
            if (finer.TryAdd(fineness, null))
                finer[fineness] = specimen.Finer(fineness);
            if (finer[fineness] is not { } fine)
                return null;
            if (!procedures.TryGetValue((fineness, session.Channel), out Procedure? procedure))
            {
                procedures[(fineness, session.Channel)] = procedure =
                    new Procedure(new Session(fine, session.Channel, session.Groups, session.IsSample));
            }
            procedure.Run([figure]);
            return procedure[figure];
        }
        catch (ConvergenceException)
        {
            // The coarser reading stands, and its limit stays undetermined.
            return null;
        }
    }
}
