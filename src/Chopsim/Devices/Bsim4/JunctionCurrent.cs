using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The current from the body into one diffusion: the diode, its breakdown, and tunnelling through traps.</summary>
internal struct JunctionCurrent
{
    private Real4 saturation, copies, perSwing, breakdown, breakdownAtZero, breakdownOffset, lowest, highest;
    private Traps bottom, sidewall, gateEdge;
    private bool breaksDown;

    public void Set(int lane, Transistor t, End end)
    {
        char side = Diffusion.Letter(end);
        Diffusion shape = Diffusion.Of(t, end);
        double nominalGap = Constants.BandGap(t.NominalKelvin);
        double activation = nominalGap / t.Size.NominalThermalVoltage - Constants.BandGap(t.Kelvin) / t.ThermalVoltage;
        double heating = Math.Exp((activation + t[$"xti{side}"] * Math.Log(t.Kelvin / t.NominalKelvin)) / t[$"nj{side}"]);
        double current = shape.Area <= 0 && shape.Perimeter <= 0
            ? t.Selectors.IsVersion45 ? 1e-14 : 0
            : heating * (shape.Area * Density("js") + shape.Perimeter * Density("jsw") + shape.GateEdge * Density("jswg"));
        saturation.Set(lane, current * t.Element.Multiplicity);
        copies.Set(lane, t.Element.Multiplicity);
        SetLimits(lane, t, side, Math.Max(current, 1e-100));

        Traps.Wall[] walls = [Wall("", shape.Area), Wall("sw", shape.Perimeter), Wall("swg", shape.GateEdge)];
        Traps.Merge(walls);
        bottom.Set(lane, walls[0]);
        sidewall.Set(lane, walls[1]);
        gateEdge.Set(lane, walls[2]);

        double Density(string name) => Math.Max(0, t[$"{name}{side}"]);

        Traps.Wall Wall(string wall, double extent)
        {
            string own = end == End.Drain && !t.Selectors.IsVersion45 ? "d" : "";
            double growth = Math.Exp(nominalGap / t.ThermalVoltage * t.Warming * t[$"xts{wall}{side}"]);
            return new Traps.Wall(
                extent * t[$"jts{wall}{side}"] * growth * t.Element.Multiplicity,
                t.Size.NominalThermalVoltage * t[$"njts{wall}{own}"] * (1 + t[$"tnjts{wall}{own}"] * t.Warming),
                t[$"vts{wall}{side}"]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual1 Current(Real4 bodyToEnd, double gmin)
    {
        // Outside its limits the diode continues along its tangent.
        Real4 limited = Select(bodyToEnd > highest, highest, Select(bodyToEnd < lowest, lowest, bodyToEnd));
        Dual1 exponent = perSwing * Dual1.Variable(limited), diode = Exp(exponent) - 1;
        if (breaksDown)
            diode += breakdownAtZero - breakdown * Exp(-breakdownOffset - exponent);
        Dual1 tangent = new(diode.Value + diode.Slope * (bodyToEnd - limited), diode.Slope);
        Dual1 current = saturation * tangent + gmin * copies * Dual1.Variable(bodyToEnd);
        if (bottom.Conducts)
            current += bottom.Current(bodyToEnd);
        if (sidewall.Conducts)
            current += sidewall.Current(bodyToEnd);
        if (gateEdge.Conducts)
            current += gateEdge.Current(bodyToEnd);
        return current;
    }

    private void SetLimits(int lane, Transistor t, char side, double current)
    {
        // diomod=0 sets no limit, but Newton's iterates need one that no solution reaches.
        const double Unreachable = 1e3;
        int form = t.Selectors.DioMod;
        double swing = t[$"nj{side}"] * t.ThermalVoltage, voltage = t[$"bv{side}"];
        double factor = form == 1 ? 0 : t[$"xjbv{side}"] > 0 || form == 0 ? Math.Max(0, t[$"xjbv{side}"]) : 1;
        double forward = form == 0 ? Unreachable : Limit("fwd"), reverse = form == 0 ? Unreachable : Limit("rev");
        breaksDown = form != 1;
        perSwing.Set(lane, 1 / swing);
        breakdown.Set(lane, factor);
        breakdownOffset.Set(lane, voltage / swing);
        breakdownAtZero.Set(lane, factor * Exp(All(-voltage / swing))[0]);
        highest.Set(lane, swing * Math.Log(1 + forward / current));
        lowest.Set(lane, factor > 0 ? -voltage - swing * Math.Log(Math.Max(reverse / current - 1, 9) / factor) : double.MinValue);

        double Limit(string direction) => t[$"ijth{side}{direction}"] > 0 ? t[$"ijth{side}{direction}"] : 0.1;
    }

    /// <summary>Trap-assisted tunnelling through one wall of the junction.</summary>
    private struct Traps
    {
        private Real4 saturation, perSwing, voltage;

        public readonly bool Conducts => saturation != Real4.Zero;

        /// <summary>Walls with the same law need one exponential between them.</summary>
        public static void Merge(Wall[] walls)
        {
            for (int i = 1; i < walls.Length; i++)
            {
                if (walls[i].Swing == walls[0].Swing && walls[i].Voltage == walls[0].Voltage)
                {
                    walls[0].Saturation += walls[i].Saturation;
                    walls[i].Saturation = 0;
                }
            }
        }

        public void Set(int lane, Wall wall)
        {
            saturation.Set(lane, wall.Saturation);
            perSwing.Set(lane, wall.Saturation == 0 ? 0 : 1 / wall.Swing);
            voltage.Set(lane, wall.Voltage > 0 ? wall.Voltage : 1e-30);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        public readonly Dual1 Current(Real4 bodyToEnd)
        {
            Dual1 bias = Dual1.Variable(bodyToEnd);
            Dual1 exponent = -perSwing * bias / Max(1 - bias / (Dual1)voltage, 1e-3);
            Dual1 limited = Min(exponent, 34);
            return saturation * (1 - Exp(limited) * (1 + exponent - limited));
        }

        public record struct Wall(double Saturation, double Swing, double Voltage);
    }
}
