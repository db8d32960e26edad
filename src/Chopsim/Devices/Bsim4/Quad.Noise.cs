using System.Runtime.CompilerServices;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

// The noise sources that depend on the bias. Those of the body's and the gate's constant resistances are linear elements'.
internal sealed partial class Quad
{
    private const int Absent = -1;

    /// <summary>For each lane, an index for each <see cref="Cause"/>.</summary>
    private readonly int[] noiseSources;
    private readonly Real4 fourKT;

    private enum Cause
    {
        Thermal,
        Flicker,
        SourceResistance,
        DrainResistance,
        GateToSource,
        GateToDrain,
        GateToBody,
        GateResistance,
        Count,
    }

    [SkipLocalsInit]
    public static void Noise(ReadOnlySpan<Quad> quads, in DeviceState state, Span<double> amplitudes)
    {
        Span<ChannelState> channels = Align(stackalloc ChannelState[Together + 1], quads.Length);
        Evaluate(quads, state.X, channels);
        for (int i = 0; i < quads.Length; i++)
            quads[i].Noise(channels[i].Wired, channels[i], amplitudes);
    }

    [SkipLocalsInit]
    private void Noise(in Bias bias, in ChannelState c, Span<double> amplitudes)
    {
        Write(amplitudes, Cause.Thermal, Sqrt(channelNoise.Thermal(c)));
        Write(amplitudes, Cause.Flicker, Select(c.Reversed, -polarity, polarity) * Sqrt(channelNoise.Flicker(c)));

        Real4 atSource = selectors.RdsMod == 0 ? source.DiffusionConductance : SeriesConductance(bias, End.Source).Value;
        Real4 atDrain = selectors.RdsMod == 0 ? drain.DiffusionConductance : SeriesConductance(bias, End.Drain).Value;
        Write(amplitudes, Cause.SourceResistance, Sqrt(fourKT * channelNoise.Series(c, atSource, ~c.Reversed)));
        Write(amplitudes, Cause.DrainResistance, Sqrt(fourKT * channelNoise.Series(c, atDrain, c.Reversed)));
        if (selectors.RgateMod == 2)
            Write(amplitudes, Cause.GateResistance, Sqrt(fourKT * gateResistance.ElectrodeNoise(c)));
        if (gateLeakage is null)
            return;

        gateLeakage.Evaluate(c, out GateCurrents gate);
        Real4 near = gate.ChannelToSource.Value, far = gate.ChannelToDrain.Value;
        Write(amplitudes, Cause.GateToSource, Shot(gate.SourceEdge.Value + Select(c.Reversed, far, near)));
        Write(amplitudes, Cause.GateToDrain, Shot(gate.DrainEdge.Value + Select(c.Reversed, near, far)));
        Write(amplitudes, Cause.GateToBody, Shot(gate.ToBody.Value));
    }

    private Real4 Shot(Real4 current) => Sqrt(2 * Physics.ElementaryCharge * fingers * Abs(current));

    private void Write(Span<double> amplitudes, Cause cause, Real4 values)
    {
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            if (noiseSources[lane * (int)Cause.Count + (int)cause] is not Absent and var index)
                amplitudes[index] = values[lane];
        }
    }

    private int[] RegisterNoise(CircuitBuilder builder)
    {
        var indices = new List<int>();
        foreach (Wiring w in lanes)
        {
            string name = w.Transistor.Element.Name;
            Add(true, "id", w.Drain, w.Source);
            Add(true, "1overf", w.Drain, w.Source, w.Transistor["ef"]);
            Add(true, "rs", w.SourcePin, w.Source);
            Add(true, "rd", w.DrainPin, w.Drain);
            Add(selectors.IgcMod != 0, "igs", w.Gate, w.Source);
            Add(selectors.IgcMod != 0, "igd", w.Gate, w.Drain);
            Add(selectors.IgbMod != 0, "igb", w.Gate, w.Body);
            Add(selectors.RgateMod == 2, "rg", w.GateFeed, w.Gate);

            void Add(bool present, string mechanism, int plus, int minus, double exponent = 0) =>
                indices.Add(present && plus != minus ? builder.AddNoise(name, mechanism, plus, minus, exponent) : Absent);
        }
        return [.. indices];
    }
}
