using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design.Sizing;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Design;

/// <summary>A value that sizing chose.</summary>
/// <param name="Name">The deck's parameter.</param>
/// <param name="Unit">Its SI unit; empty where it has none or it is not known.</param>
/// <param name="First">The closed form's value, or the deck's own.</param>
/// <param name="Final">The value in the sized deck.</param>
/// <param name="Reason">Why the first value is what it is.</param>
/// <param name="Range">What the optimiser was allowed; null for a value that it does not vary.</param>
public sealed record SizedValue(string Name, string Unit, double First, double Final, string Reason, ParameterRange? Range);

/// <summary>Limits that the search could not meet together, though it could meet any fewer of them.</summary>
/// <param name="Requirements">The limits; a single one is out of this amplifier's reach by itself.</param>
/// <param name="Bounds">The ends of parameters' ranges that stand in the way, in words.</param>
public sealed record Conflict(IReadOnlyList<Requirement> Requirements, IReadOnlyList<string> Bounds);

/// <summary>How noise, power and input impedance move as one choice is varied about a design.</summary>
/// <param name="Name">What is varied.</param>
/// <param name="Points">
/// The stable designs, with the choice's value: V rms, W and Ω. A figure with no value is not a number.
/// </param>
public sealed record TradeOff(string Name, IReadOnlyList<(double Value, double Noise, double Power, double Impedance)> Points);

/// <summary>The best design that sizing found for one amplifier: the one of least power, or else the nearest.</summary>
public sealed class SizedAmplifier
{
    private readonly Evaluator evaluator;
    private readonly Trial trial;

    internal SizedAmplifier(Evaluator evaluator, Trial trial) => (this.evaluator, this.trial) = (evaluator, trial);

    /// <summary>The built-in amplifier's name, or the deck's path.</summary>
    public string Name => evaluator.Subject.Name;

    /// <summary>The values chosen, in the order of the design flow.</summary>
    public IReadOnlyList<SizedValue> Values { get; internal init; } = [];

    /// <summary>The sized deck's text, measured afresh.</summary>
    public Datasheet Sheet { get; internal init; } = null!;

    /// <summary>
    /// That datasheet against the specification and what it implies: corners outside the band, rejection with mismatch,
    /// and impedance across the band.
    /// </summary>
    public Compliance Compliance { get; internal init; } = null!;

    /// <summary>Why the specification is missed; empty where it is met.</summary>
    public IReadOnlyList<Conflict> Conflicts { get; internal init; } = [];

    /// <summary>How many designs were simulated.</summary>
    public int Simulations { get; internal init; }

    /// <summary>The power of one channel, W; null where the amplifier is unstable.</summary>
    public double? PowerPerChannel => Sheet[FigureTable.Power].Value / Sheet.Testbench.Setup.Channels.Count;

    internal double Shortfall => trial.Shortfall;

    /// <summary>The sized deck, with the specification's conditions on its <c>.amplifier</c> card.</summary>
    /// <param name="folder">
    /// Where it will be saved, so that its includes are found from there. Empty is the current folder.
    /// </param>
    public string DeckText(string folder = "") => evaluator.Subject.Text(evaluator.Flow.Values(trial.Point), folder);

    /// <summary>Simulates the curves of noise against power and impedance that pass through this design.</summary>
    public IReadOnlyList<TradeOff> TradeOffs() => TradeOffSweep.Run(evaluator, trial);
}
