using Chopsim.Devices.Diodes;
using Chopsim.Netlists;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bipolar;

/// <summary>The intrinsic transistor at one bias, as an NPN. Derivatives are by Vbe (x) and Vbc (y).</summary>
/// <param name="Transport">From collector to emitter.</param>
/// <param name="BaseToEmitter">The base current's part that leaves by the emitter.</param>
/// <param name="BaseToCollector">Its part that leaves by the collector.</param>
/// <param name="Forward">The ideal diffusion current of the emitter junction.</param>
/// <param name="Reverse">That of the collector junction.</param>
/// <param name="BaseCharge">The majority charge in the base, relative to its value at zero bias.</param>
internal readonly record struct BipolarState(
    ScalarDual Transport, ScalarDual BaseToEmitter, ScalarDual BaseToCollector, ScalarDual Forward, ScalarDual Reverse,
    ScalarDual BaseCharge)
{
    public ScalarDual Base => BaseToEmitter + BaseToCollector;

    public ScalarDual Collector => Transport - BaseToCollector;
}

/// <summary>The Gummel-Poon laws of one Q line at its temperature, for all its parallel copies together.</summary>
internal sealed class GummelPoon
{
    private readonly Junction forward, reverse, emitterLeak, collectorLeak;
    private readonly DepletionLayer emitterLayer, collectorLayer;
    private readonly double forwardBeta, reverseBeta, perForwardEarly, perReverseEarly, perForwardKnee, perReverseKnee, kneePower;
    private readonly double leastBaseResistance, crowdingCurrent;
    private readonly double forwardTransit, reverseTransit, transitGrowth, perTransitVoltage, transitCurrent, delay;
    private readonly double flicker, flickerPower;

    public GummelPoon(FlatElement element, CircuitBuilder builder)
    {
        var card = new BipolarCard(element, builder);
        Kelvin = card.Kelvin;
        Polarity = element.Model!.Type == "npn" ? 1 : -1;
        IsVertical = card.Get(Polarity, "subs") > 0;
        double area = card.Area("area"), collectorArea = card.Area(IsVertical ? "areab" : "areac");
        double substrateArea = card.Area(IsVertical ? "areac" : "areab");

        double thermal = Junction.ThermalVoltage(Kelvin), heating = card.Heating, betaGrowth = card.BetaGrowth;
        bool separate = element.Modelled("ibe") > 0 && element.Modelled("ibc") > 0;
        double saturation = card.Get(1e-16, "is");
        forward = Ideal(area * (separate ? card.Get(0, "ibe") : saturation), "nf");
        reverse = Ideal(separate ? collectorArea * card.Get(0, "ibc") : area * saturation, "nr");
        Substrate = Ideal(area * card.Get(0, "iss"), "ns");
        emitterLeak = Leak(area * card.Get(0, "ise"), "ne", 1.5);
        collectorLeak = Leak(collectorArea * card.Get(0, "isc"), "nc", 2);
        forwardBeta = card.Beta(100, "bf");
        reverseBeta = card.Beta(1, "br");
        perForwardEarly = Inverse(card.Drifted(0, "vaf", "va"));
        perReverseEarly = Inverse(card.Drifted(0, "var", "vb"));
        perForwardKnee = Inverse(area * card.Drifted(0, "ikf", "ik"));
        perReverseKnee = Inverse(area * card.Drifted(0, "ikr"));
        kneePower = Math.Min(1, card.Get(0.5, "nkf", "nk"));

        CollectorResistance = card.Drifted(0, "rc") / area;
        EmitterResistance = card.Drifted(0, "re") / area;
        BaseResistance = card.Drifted(0, "rb") / area;
        leastBaseResistance = card.Get(card.Get(0, "rb"), "rbm") * card.Drift("rm") / area;
        crowdingCurrent = area * card.Drifted(0, "irb");

        double knee = card.Get(0.5, "fc"), inside = Math.Clamp(card.Get(1, "xcjc"), 0, 1);
        emitterLayer = card.Layer('e', area * card.Get(0, "cje"), 0.33, knee);
        collectorLayer = card.Layer('c', collectorArea * card.Get(0, "cjc") * inside, 0.33, knee);
        OuterCollectorLayer = card.Layer('c', collectorArea * card.Get(0, "cjc") * (1 - inside), 0.33, knee);
        SubstrateLayer = card.Layer('s', substrateArea * card.Get(0, "cjs", "csub", "ccs"), 0, 0);
        forwardTransit = card.Drifted(0, "tf");
        reverseTransit = card.Drifted(0, "tr");
        transitGrowth = card.Get(0, "xtf");
        perTransitVoltage = Inverse(1.44 * card.Get(0, "vtf"));
        transitCurrent = area * card.Drifted(0, "itf");
        delay = double.DegreesToRadians(card.Get(0, "ptf")) * card.Get(0, "tf");
        flickerPower = card.Get(1, "af") / 2;
        flicker = Math.Sqrt(card.Get(0, "kf") * Math.Pow(element.Multiplicity, 1 - card.Get(1, "af")));

        Junction Ideal(double current, string emission) => new(current * Math.Exp(heating), card.Drifted(1, emission) * thermal);

        Junction Leak(double current, string emission, double usual) =>
            new(current * Math.Exp(heating / card.Get(usual, emission)) / betaGrowth, card.Drifted(usual, emission) * thermal);

        static double Inverse(double value) => value > 0 ? 1 / value : 0;
    }

    /// <summary>1 for NPN, -1 for PNP.</summary>
    public int Polarity { get; }

    /// <summary>The substrate lies under a vertical transistor's collector, and under a lateral one's base.</summary>
    public bool IsVertical { get; }

    public double Kelvin { get; }

    public double CollectorResistance { get; }

    public double EmitterResistance { get; }

    /// <summary>At zero bias.</summary>
    public double BaseResistance { get; }

    public Junction Substrate { get; }

    public DepletionLayer SubstrateLayer { get; }

    /// <summary>The part of the collector junction that lies outside the base resistance.</summary>
    public DepletionLayer OuterCollectorLayer { get; }

    public bool HasFlicker => flicker > 0;

    public BipolarState At(double vbe, double vbc, double gmin)
    {
        ScalarDual emitter = ScalarDual.X(vbe), collector = ScalarDual.Y(vbc);
        ScalarDual ahead = forward.Current(emitter), back = reverse.Current(collector);
        ScalarDual early = ScalarDual.Max(1 - perForwardEarly * collector - perReverseEarly * emitter, 1e-3);
        ScalarDual injection = ScalarDual.Max(1 + 4 * (perForwardKnee * ahead + perReverseKnee * back), 1e-12);
        ScalarDual charge = 0.5 * (1 + ScalarDual.Pow(injection, kneePower)) / early;
        return new BipolarState(
            (ahead - back) / charge,
            ahead / forwardBeta + emitterLeak.Current(emitter) + gmin * emitter,
            back / reverseBeta + collectorLeak.Current(collector) + gmin * collector,
            ahead, back, charge);
    }

    /// <summary>
    /// The base resistance falls with the base's charge or, where IRB is given, as the current crowds to the edge.
    /// </summary>
    public ScalarDual BaseConductance(in BipolarState state)
    {
        ScalarDual share = 1 / state.BaseCharge;
        if (crowdingCurrent > 0)
        {
            const double PiSquared = Math.PI * Math.PI;
            ScalarDual drive = ScalarDual.Max(state.Base / crowdingCurrent, 1e-9);
            ScalarDual angle = 6 * ScalarDual.Sqrt(drive) / (1 + ScalarDual.Sqrt(1 + 144 / PiSquared * drive));
            ScalarDual tangent = ScalarDual.Tan(angle), square = angle * angle;
            // The closed form cancels at small angles.
            share = angle.Value < 0.01
                ? 1 - square * (4.0 / 15 + 4.0 / 105 * square)
                : 3 * (tangent - angle) / (angle * tangent * tangent);
        }
        return 1 / ScalarDual.Max(leastBaseResistance + (BaseResistance - leastBaseResistance) * share, 1e-6 * BaseResistance);
    }

    public ScalarDual EmitterCharge(double vbe, double vbc, in BipolarState state)
    {
        ScalarDual stored = state.Forward;
        if (vbe > 0 && forwardTransit > 0)
        {
            if (transitGrowth != 0)
            {
                ScalarDual onset = transitCurrent > 0 ? stored / (stored + transitCurrent) : 1;
                stored *= 1 + transitGrowth * onset * onset * ScalarDual.Exp(perTransitVoltage * ScalarDual.Y(vbc));
            }
            stored /= state.BaseCharge;
        }
        return forwardTransit * stored + emitterLayer.Charge(ScalarDual.X(vbe));
    }

    public ScalarDual CollectorCharge(double vbc, in BipolarState state) =>
        reverseTransit * state.Reverse + collectorLayer.Charge(ScalarDual.Y(vbc));

    /// <summary>Excess phase to first order: i(t - delay) = i - delay di/dt, a charge from collector to emitter.</summary>
    public ScalarDual DelayCharge(in BipolarState state) => -delay * state.Forward / state.BaseCharge;

    public double FlickerAmplitude(double baseCurrent) =>
        Math.CopySign(flicker * Math.Pow(Math.Abs(baseCurrent), flickerPower), baseCurrent);

    public double SafeFraction(double vbe, double emitterStep, double vbc, double collectorStep) =>
        Math.Min(forward.SafeFraction(vbe, emitterStep), reverse.SafeFraction(vbc, collectorStep));
}
