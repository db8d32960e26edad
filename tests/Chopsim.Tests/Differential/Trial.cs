using System.Numerics;
using System.Text.RegularExpressions;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Differential;

/// <summary>How one circuit came out; <paramref name="Fault"/> describes a difference that nothing explains.</summary>
internal sealed record Outcome(int Seed, string Verdict, string Fault = null)
{
    public const string Agree = "agree";
}

/// <summary>Compares one random circuit with ngspice, and looks for a listed cause of any difference.</summary>
/// <param name="header">The model cards, the temperature and the options.</param>
/// <param name="library">The same, already read.</param>
/// <param name="circuit">The circuit.</param>
internal sealed class Trial(string header, Deck library, RandomCircuit circuit)
{
    public const int Steps = 1000;

    // ngspice's own error is the usual cause of a difference in time, so a circuit that shows one is run again in finer steps.
    private static readonly int[] FinerSteps = [4000, 30_000];

    /// <param name="peer">ngspice's readings from the circuit's batch, which another circuit may have cut short.</param>
    public Outcome Judge(Readings peer)
    {
        if (!peer.HasBias || !peer.HasTransient)
            peer = Readings.Peer(header, [circuit], Steps)[0];
        if (!peer.HasBias)
            return new(circuit.Seed, "have no operating point in ngspice");
        if (circuit.Signals.SelectMany(name => peer.Tran.GetValueOrDefault(name) ?? []).Any(each => each.Magnitude > 1e3))
            return new(circuit.Seed, "run away in ngspice");
        try
        {
            return Compare(library.WithLines(circuit.Lines), peer);
        }
        catch (Exception failure) when (failure is InputException or ConvergenceException)
        {
            return Fault(failure.Message);
        }
    }

    private Outcome Fault(string what) =>
        new(circuit.Seed, "differ", $"\nSeed {circuit.Seed}: {what}\n{header}\n{circuit.Lines}");

    private Outcome Compare(Deck deck, Readings peer)
    {
        Readings own = Readings.Own(deck, circuit);
        foreach (int steps in FinerSteps.TakeWhile(_ => own.Gaps(peer, circuit).Any(gap => gap.Analysis == "tran")))
            peer = Readings.Peer(header, [circuit], steps)[0] is { HasTransient: true } finer ? finer : peer;
        List<Gap> gaps = [.. own.Gaps(peer, circuit)];
        var causes = new List<string>();
        void Excuse(string cause, Predicate<Gap> fits, Func<bool> isShown)
        {
            if (gaps.Exists(fits) && isShown() && gaps.RemoveAll(fits) > 0)
                causes.Add(cause);
        }

        // Each cause is a row of docs/ngspice.md.
        bool IsSmallSignal(Gap gap) => circuit.HasMosfet && gap.Analysis is "ac" or "noise";
        Excuse("BSIM4's capacitances by the body's voltage",
            gap => IsSmallSignal(gap) && gap.At >= 1e6 && (gap.Own / gap.Peer - 1).Magnitude < 0.1,
            () => !gaps.Exists(gap => IsSmallSignal(gap) && gap.At < 1e6));
        Excuse("BSIM4's conductances", IsSmallSignal, PeerMissesItsOwnSlope);
        Excuse("gmin in a diode's noise", gap => gap.Analysis == "noise" && circuit.Kinds.Contains('d'), AgreesWithoutGmin);
        Excuse("points between long steps", gap => gap.Analysis == "tran" && gap.Ratio < 10,
            () => Readings.Own(deck, circuit, RandomCircuit.Span / 2000).Gaps(peer, circuit).All(gap => gap.Analysis != "tran"));
        return gaps.Count > 0 ? Fault(string.Join("; ", gaps.DistinctBy(gap => gap.Analysis)))
            : causes.Count > 0 ? new(circuit.Seed, $"differ by {string.Join(" and ", causes)}")
            : new(circuit.Seed, peer.HasTransient ? Outcome.Agree : "agree but for a transient that ngspice does not finish");
    }

    private bool AgreesWithoutGmin()
    {
        const string Option = ".options gmin=1e-18";
        Readings own = Readings.Own(library.WithLines($"{circuit.Lines}{Option}"), circuit);
        return own.Gaps(Readings.Peer($"{header}\n{Option}", [circuit], Steps)[0], circuit).All(gap => gap.Analysis != "noise");
    }

    // Whether the slopes of ngspice's DC sweep are Chopsim's gains at 0 Hz, and are not ngspice's own.
    private bool PeerMissesItsOwnSlope()
    {
        const double Step = 1e-4;
        string lines = Regex.Replace(circuit.Lines, @"(?m)^(?!vin)(.*) ac \S+ \S+", "$1");
        double level = library.Evaluate(Regex.Match(lines, @"(?m)^vin.* dc (\S+)").Groups[1].Value);
        var plots = Ngspice.Plots($"slope\n{header}\n.options reltol=1e-9 vntol=1e-11 abstol=1e-15\n{lines}", "ac lin 1 1u 1u",
            FormattableString.Invariant($"dc {circuit.Input} {level - Step:R} {level + 1.5 * Step:R} {Step}"));
        AnalysisResult own = new Simulator(library.WithLines(lines)).Ac([0]);
        double Miss(string name, Complex gain)
        {
            double slope = (plots[1][name][2] - plots[1][name][0]).Real / (2 * Step);
            return (gain - slope).Magnitude / (2e-4 * Math.Abs(slope) + (name[0] == 'v' ? 1e-7 : 1e-12));
        }

        return circuit.Signals.All(name => Miss(name, own[name][0]) < 1)
            && circuit.Signals.Any(name => Miss(name, plots[0][name][0]) > 1);
    }
}
