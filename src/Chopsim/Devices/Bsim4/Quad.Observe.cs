using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bsim4;

internal sealed partial class Quad
{
    /// <summary>
    /// The operating point under ngspice's names and conventions: an NMOS's signs, the lower end of the channel as the
    /// source (except in vgs, vds, vbs and the junctions), intrinsic capacitances only, and all m copies together.
    /// </summary>
    public Dictionary<string, double> Observe(int lane, in DeviceState state)
    {
        Transistor t = lanes[lane].Transistor;
        ChannelState c = default;
        Evaluate([this], state.X, new Span<ChannelState>(ref c));
        Run([this], new Span<ChannelState>(ref c), ChargeStages);
        (Bias bias, Flows charges) = (c.Wired, c.Charges);
        GateCurrents gate = default;
        gateLeakage?.Evaluate(c, out gate);
        Real4 vbs = JunctionVoltage(source, bias.Vbs, state.X), vbd = JunctionVoltage(drain, bias.Vbd, state.X);
        Dual1 intoSource = source.Diode.Current(vbs, state.Gmin), intoDrain = drain.Diode.Current(vbd, state.Gmin);
        Diffusion sourceShape = Diffusion.Of(t, End.Source), drainShape = Diffusion.Of(t, End.Drain);
        var values = new Dictionary<string, double>
        {
            ["id"] = Whole(c.Ids.Value),
            ["gm"] = Whole(c.Ids.Dx),
            ["gds"] = Whole(c.Ids.Dy),
            ["gmbs"] = Whole(c.Ids.Dz),
            ["vth"] = c.Vth.Value[lane],
            ["vdsat"] = c.Vdsat.Value[lane],
            ["vgs"] = bias.Vgs[lane],
            ["vds"] = (bias.Vgs - bias.Vgd)[lane],
            ["vbs"] = bias.Vbs[lane],
            ["sid"] = WhiteNoise(lane, c),
            ["ibd"] = intoDrain.Value[lane],
            ["ibs"] = intoSource.Value[lane],
            ["gbd"] = intoDrain.Slope[lane],
            ["gbs"] = intoSource.Slope[lane],
            ["capbd"] = drain.Depletion.Charge(vbd).Slope[lane],
            ["capbs"] = source.Depletion.Charge(vbs).Slope[lane],
            ["isub"] = Whole(bodyLeakage.ImpactIonisation(c).Value),
            ["igidl"] = Whole(bodyLeakage.AtDrain(c).Value),
            ["igisl"] = Whole(bodyLeakage.AtSource(c, inversion).Value),
            ["igs"] = Whole(gate.SourceEdge.Value),
            ["igd"] = Whole(gate.DrainEdge.Value),
            ["igb"] = Whole(gate.ToBody.Value),
            ["igcs"] = Whole(gate.ChannelToSource.Value),
            ["igcd"] = Whole(gate.ChannelToDrain.Value),
            ["cgso"] = source.Overlap.Charge(bias.Vgs).Slope[lane],
            ["cgdo"] = drain.Overlap.Charge(bias.Vgd).Slope[lane],
            ["cgbo"] = gateToBodyCapacitance[lane],
            ["l"] = t.DrawnLength,
            ["w"] = t.DrawnWidth,
            ["m"] = t.Element.Multiplicity,
            ["nf"] = t.Fingers,
            ["ad"] = drainShape.Area,
            ["as"] = sourceShape.Area,
        };
        AddCharge('g', charges.Gate);
        AddCharge('d', charges.Drain);
        AddCharge('b', charges.Body);
        AddCharge('s', -(charges.Gate + charges.Drain + charges.Body));
        return values;

        double Whole(Real4 finger) => finger[lane] * t.AllFingers;

        void AddCharge(char terminal, Dual3 charge)
        {
            values[$"q{terminal}"] = Whole(charge.Value);
            values[$"c{terminal}g"] = Whole(charge.Dx);
            values[$"c{terminal}d"] = Whole(charge.Dy);
            values[$"c{terminal}b"] = Whole(charge.Dz);
            values[$"c{terminal}s"] = -Whole(charge.Dx + charge.Dy + charge.Dz);
        }
    }

    // A²/Hz in the drain current, with the part of the channel's noise that the holistic model puts in the source's resistance.
    private double WhiteNoise(int lane, in ChannelState c)
    {
        Real4 series = Real4Math.Select(c.Reversed, drain.DiffusionConductance, source.DiffusionConductance);
        double moved = (channelNoise.Series(c, series, series > 0) - series)[lane];
        double follows = (c.Ids.Dx + c.Ids.Dy + c.Ids.Dz)[lane] * lanes[lane].Transistor.AllFingers / series[lane];
        return channelNoise.Thermal(c)[lane] + (moved > 0 ? fourKT[lane] * moved * follows * follows : 0);
    }
}
