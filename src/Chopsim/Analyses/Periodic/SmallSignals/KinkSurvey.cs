using System.Numerics;
using Chopsim.Devices;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>Names the elements that rest on a kink of their law, where a response depends on the tone's size.</summary>
internal static class KinkSurvey
{
    // A tone so small must not reach a corner of an expression, V. Far below it, the corner is moved only by rounding.
    private const double SmallTone = 1e-4, Rounding = 1e-13;

    // An element rests on a kink if it is there for this share of the period. Shorter steps belong to the edges.
    private const double RestingShare = 0.1, ShortestShare = 2e-3;

    // A response matters if the averaging changes it by this much, beside itself or beside a thousandth of the largest.
    private const double Changed = 0.2, Floor = 1e-3;

    private const int MostNamed = 4, MiddleStage = 1;

    /// <summary>Warns of the corners in users' expressions that a small tone would cross.</summary>
    public static void WarnOfCorners(Orbit orbit, Forcing input, double frequency)
    {
        if (!orbit.Context.HasExpressionKinks || input.Terms.Length == 0
            || !Find(orbit, _ => Swing.Laboratory).Any(found => found.Kink.Capacitance is null))
        {
            return;
        }
        // A current's size is judged by the voltage that it makes.
        bool[] isNode = orbit.Context.Signals.IsVoltage;
        var response = new ToneResponse(orbit, input, frequency, [.. input.Terms.Select(term => new Signal("", term.Index, 0))]);
        double volts =
            input.Terms.Zip(response.Values, (term, at) => isNode[term.Index] ? at.Magnitude : term.Weight.Magnitude).Max();
        string[] crossed = [.. Find(orbit, step => response.SwingAt(step, MiddleStage, SmallTone / volts))
            .Where(found => found.Kink.Capacitance is null && found.Kink.Peak > Math.Max(found.Kink.Distance, Rounding))
            .GroupBy(found => found.Kink.Element)
            .Where(element => element.DistinctBy(found => found.Step).Sum(found => found.Share) > RestingShare)
            .Select(element => element.Key)];
        if (crossed.Length > 0)
        {
            orbit.Context.Warn($"{string.Join(", ", crossed.Take(MostNamed))}: the expression rests on a corner, which a tone of "
                + $"{Engineering.Brief(SmallTone, "V")} crosses. Gains and noise take the slope on one side of it, so they "
                + "may not hold for a real signal. Round the corner, or check with a .tran.");
        }
    }

    /// <summary>Warns where the MOSFETs' exact slopes would give a very different response, and names those to blame.</summary>
    /// <param name="exact">The orbit as the shooting method left it.</param>
    /// <param name="factoriser">Pivot orders to start from.</param>
    /// <param name="input">What drives the circuit.</param>
    /// <param name="frequency">Hz.</param>
    public static void WarnOfAveraging(Orbit exact, Factoriser factoriser, Forcing input, double frequency)
    {
        if (!exact.Context.HasModelKinks)
            return;
        Signal[] nodes = [.. exact.Context.Signals.Reported.Where(signal => exact.Context.Signals.IsVoltage[signal.Plus])];
        var slope = new ToneResponse(exact, input, frequency, nodes);
        double largest = slope.Values.Select(value => value.Magnitude).Append(0).Max();
        // Each suspect's charge; a closed switch has no signal across it, and an open one no charge.
        (string Element, double Charge)[] suspects = [.. Find(exact, step => slope.SwingAt(step, MiddleStage, 1))
            .Where(found => found.Kink.Capacitance is not null && found.Kink.Peak > Floor * largest)
            .GroupBy(found => found.Kink.Element, found => found.Share * found.Kink.Peak * found.Kink.Capacitance!.Value)
            .Select(element => (element.Key, Charge: element.Sum())).OrderByDescending(element => element.Charge)];
        if (suspects.Length == 0)
            return;
        Complex[] averaged =
            new ToneResponse(Linearisation.For(exact, Swing.Laboratory, factoriser), input, frequency, nodes).Values;
        double Change(int i) => (slope.Values[i] - averaged[i]).Magnitude / (averaged[i].Magnitude + Floor * largest);
        int worst = Enumerable.Range(0, nodes.Length).MaxBy(Change);
        if (!(Change(worst) > Changed))
            return;
        var named = suspects.Where(each => each.Charge > 0.2 * suspects[0].Charge).Take(MostNamed).Select(each => each.Element);
        exact.Context.Warn($"{string.Join(", ", named)}: Vds rests near zero, where the model's capacitances jump, so the "
            + "response depends on the size of the tone. The result is for a swing of "
            + $"{Engineering.Brief(Swing.LaboratoryVolts, "V")} there. At {Engineering.Brief(frequency, "Hz")}, "
            + $"{nodes[worst].Name} is {averaged[worst].Magnitude:G3}; for a vanishing tone it would be "
            + $"{slope.Values[worst].Magnitude:G3}.");
    }

    private static IEnumerable<(int Step, double Share, Kink Kink)> Find(Orbit orbit, Func<int, Swing> swing)
    {
        foreach (var (index, step) in orbit.Steps.Index().Where(each => each.Item.Length > ShortestShare * orbit.Period))
        {
            List<Kink> kinks = [];
            Equations equations = orbit.Equations with { Swing = swing(index) };
            double[] x = step.Lane(MiddleStage);
            foreach (Device device in equations.Circuit.Devices)
                device.Kinks(equations.State(x, step.Discrete, step.Time(MiddleStage)), kinks);
            foreach (Kink kink in kinks)
                yield return (index, step.Length / orbit.Period, kink);
        }
    }
}
