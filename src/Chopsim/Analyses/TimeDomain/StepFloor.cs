using Chopsim.Analyses.Static;
using Chopsim.Results;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// A negative capacitance, or a transistor's one-way capacitances, can give a circuit a growing mode far faster than its
/// signals. Error control follows that mode to ever shorter steps, whereas a long implicit step damps it, as ngspice's do.
/// So an analysis whose steps collapse is run again with a shortest step, which is taken whatever its error.
/// </summary>
internal sealed class StepFloor
{
    // A Radau step multiplies a mode that grows at this many times its own rate by a sixth.
    private const double PassingRatio = 35;
    private const double LeastSeconds = 1e-12, LeastShare = 1e-5, MostShare = 0.1, Growth = 10;

    private (Exception Failure, double Seconds, string Where)? proposal;
    private double most;

    /// <summary>Zero until steps have collapsed.</summary>
    public double Seconds { get; private set; }

    /// <summary>What to tell the user once an analysis has finished with the floor.</summary>
    public string? Note { get; private set; }

    /// <summary>Works out a higher floor, if there is room for one below the time scale of the signals.</summary>
    public void Propose(Exception failure, Equations equations, Evaluation[] states, double scale, string where)
    {
        most = Math.Max(most, MostShare * scale);
        var modes = new NaturalModes(equations.Context);
        double passing = states.Where(state => Array.TrueForAll([.. state.G, .. state.C], double.IsFinite))
            .SelectMany(state => modes.Find(state.G, state.C, rate => rate.Real * most > PassingRatio, fastest: 1e18).Take(1))
            .Select(mode => PassingRatio / mode.Rate.Real).Append(Math.Max(LeastSeconds, LeastShare * scale)).Max();
        double seconds = Math.Min(most, Math.Max(passing, Growth * Seconds));
        proposal = seconds > 2 * Seconds ? (failure, seconds, where) : null;
    }

    /// <summary>Raises the floor if that was proposed for this very failure.</summary>
    public bool Raise(Exception failure)
    {
        if (proposal is not var (cause, seconds, where) || cause != failure)
            return false;
        Seconds = seconds;
        Note = $"The time step collapsed {where}, so no step was let fall below {Engineering.Format(seconds, "s", 2)}. "
            + "What happens faster than that, even an instability, is passed over.";
        return true;
    }

    public void Clear() => (Seconds, most, Note, proposal) = (0, 0, null, null);
}
