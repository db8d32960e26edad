using System.Collections.Concurrent;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// What all channels share: the driven amplifier, its steady state at rest, and the variants of it solved so far.
/// </summary>
internal sealed class Specimen
{
    private readonly Simulator simulator;
    private readonly string? finerOptions;
    private readonly ConcurrentDictionary<string, Lazy<(Deck, SteadyState)>> variants = [];

    public Specimen(Testbench bench, SteadyState? guess) : this(bench, guess, 1, null) { }

    private Specimen(Testbench bench, SteadyState? guess, double fineness, string? finerOptions)
    {
        (Bench, Fineness, this.finerOptions) = (bench, fineness, finerOptions);
        Driven = Drive(null);
        simulator = new Simulator(Driven, bench.Simulation);
        if (simulator.Clocks.FirstOrDefault(clock => bench.Setup.Supplies.Contains(clock.Source)) is { } periodic)
        {
            throw new InputException(bench.Wiring[periodic.Source].Location,
                $"The supply '{periodic.Source}' is periodic. A supply must be a constant voltage source.");
        }
        Orbit = bench.Solve(simulator, guess);
    }

    public Testbench Bench { get; }

    /// <summary>Its tolerances over the deck's own.</summary>
    public double Fineness { get; }

    public Deck Driven { get; }

    public SteadyState Orbit { get; }

    public IReadOnlyList<Clock> Clocks => simulator.Clocks;

    public IEnumerable<string> Warnings => simulator.Warnings.Concat(Bench.Warnings);

    /// <summary>The line that sets the step tolerance, which the engine takes as ten times reltol.</summary>
    public static string Options(double tolerance) => FormattableString.Invariant($".options reltol={tolerance / 10:G6}");

    public Deck Drive(Stimulus? stimulus) =>
        finerOptions is null ? Bench.Drive(stimulus) : Bench.Drive(stimulus).WithLines(finerOptions);

    /// <summary>The same amplifier with its tolerances multiplied; null where the engine has none so fine.</summary>
    /// <exception cref="ConvergenceException">Its steady state was not found.</exception>
    public Specimen? Finer(double fineness)
    {
        double tolerance = Orbit.RelativeTolerance * fineness;
        return tolerance < Precision.FinestTolerance * (1 - 1e-9) ? null
            : new(Bench, Orbit, fineness, FormattableString.Invariant($"{Options(tolerance)} vntol={1e-7 * fineness:G6}"));
    }

    /// <summary>A changed circuit and its steady state, solved once for all channels.</summary>
    public (Deck Driven, SteadyState Orbit) Variant(string name, Func<Deck> change, SteadyState? guess = null) =>
        variants.GetOrAdd(name, _ => new(() =>
        {
            Deck changed = change();
            return (changed, Bench.Solve(changed, guess ?? Orbit));
        })).Value;

    /// <summary>The amplifier behind a pair of unequal electrodes.</summary>
    public (Deck Driven, SteadyState Orbit) BehindElectrodes() => Variant("electrodes", () =>
        Drive(new Stimulus { Electrodes = (Electrode.Scaled(1 + Imbalance / 2), Electrode.Scaled(1 - Imbalance / 2)) }));

    public Electrode Electrode => Bench.Setup.Electrode ?? Electrode.Dry;

    public double Imbalance => Bench.Setup.Channels.Any(channel => channel.Input.Count > 1) ? Bench.Setup.ElectrodeImbalance : 0;
}
