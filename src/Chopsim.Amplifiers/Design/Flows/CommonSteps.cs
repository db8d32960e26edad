using Chopsim.Amplifiers.Catalog.ClosedForms;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>The steps of Huang and Rodriguez's method that several amplifiers share, and the ranges that a chip allows.</summary>
internal static class CommonSteps
{
    public const double SmallestCapacitor = 20e-15, LargestCapacitor = 200e-12, LeastCurrent = 20e-9, MostCurrent = 100e-6;

    /// <summary>Below this corner, Hz, a servo takes minutes to recover and its resistors pass tens of teraohms.</summary>
    public const double LowestCorner = 0.05;

    /// <summary>The share of the noise power that the first stage may use; the servo and the switches have the rest.</summary>
    public const double StageShare = 0.8;

    private const double FastestClock = 200e3, ClockOverCorner = 5, InputOverParasitic = 20, ServoShare = 0.1;

    public static void Supply(this Flow flow, Targets targets, string name = "vsupply")
    {
        if (targets.Supply is not { } supply)
            return;
        // The swing lies a fixed way below the supply, and the deck is not evaluated again until the flow has ended.
        double headroom = flow[name] - flow["vswing"];
        flow.Set(name, "V", Math.Max(supply, 3 * headroom), "the specified supply");
        flow.Derive("vswing", "V", $"{Brief(headroom, "V", 2)} below the supply", values => values[name] - headroom);
    }

    /// <summary>Chooses the clock for an input that switches at least this capacitance.</summary>
    public static double Clock(this Flow flow, Targets targets, double capacitance)
    {
        double quiet = Math.Max(ClockOverCorner * flow["fc1"], targets.SlowestClock),
            allowed = InputResistance(targets.Impedance, capacitance);
        return flow.Vary("fchop", "Hz", Math.Min(quiet, allowed), targets.SlowestClock,
            Math.Max(FastestClock, 3 * targets.SlowestClock),
            allowed < quiet ? $"the fastest at which {Brief(capacitance, "F", 3)} still gives the input impedance, 1/(2 f C)"
            : quiet > targets.SlowestClock
                ? $"five times the {Brief(flow["fc1"], "Hz")} flicker corner, which leaves 17 % more noise power"
            : "three times the bandwidth, which is more than the flicker corner needs");
    }

    /// <summary>Chooses clock and input capacitors, given the parasitic capacitance at the summing node.</summary>
    public static double ClockAndInput(this Flow flow, Targets targets, double parasitic)
    {
        double least = targets.Gain * SmallestCapacitor, plate = 1 + flow["bottom"];
        double clock = flow.Clock(targets, Math.Max(least, InputOverParasitic / 5 * parasitic) * plate);
        double allowed = InputResistance(clock, targets.Impedance) / plate,
            quiet = Math.Max(InputOverParasitic * parasitic, 2 * least);
        return flow.Vary("cin", "F", Math.Min(allowed, quiet), least, Math.Max(LargestCapacitor, 2 * least), allowed < quiet
            ? "the largest, for noise, that gives the input impedance, 1/(2 f C)"
            : $"large enough that the summing node's {Brief(parasitic, "F", 3)} adds little noise; the impedance allows more");
    }

    /// <summary>The offset beyond a servo's range that the output's own swing takes before the gain drops, V.</summary>
    public static double Headroom(double swing, Targets targets) => 0.75 * swing / targets.Gain;

    /// <summary>The feedback capacitor for a gain, less what the finite open-loop gain takes.</summary>
    public static double Feedback(double cin, double otherCapacitance, double gain, double openLoopDb) =>
        Math.Max(cin / gain - (cin + otherCapacitance) / Math.Pow(10, openLoopDb / 20), cin / gain / 2);

    /// <summary>Chooses the servo and feedback capacitors, and returns all the capacitance at a summing node.</summary>
    public static double ServoAndFeedback(this Flow flow, Targets targets, double ratio, double channels = 1)
    {
        flow.OffsetRange = values =>
            ServoForms.VoltageModeOffsetRange(values["vswing"], values["chp"], values["cin"])
                + Headroom(values["vswing"], targets);
        if (targets.ElectrodeOffset is { } offset)
        {
            flow.Vary("chp", "F", flow["cin"] * offset / flow["vswing"], SmallestCapacitor, LargestCapacitor,
                $"cancels {Brief(offset, "V")} of electrode offset with the servo's swing, V·chp/cin");
        }
        else
            flow.Derive("chp", "F", "the published share of cin, as no electrode offset is specified",
                values => ratio * values["cin"]);
        flow.Derive("cfb", "F", $"cin over the gain of {targets.Gain:G4}", values => Feedback(values["cin"],
            (channels - 1) * values["cin"] + channels * values["chp"] + values["cgate"], targets.Gain,
                values["gain1_db"] + values["gain2_db"]));
        flow.Direction("input capacitors", "cin", "chp");
        flow.Direction("clock", "fchop");
        return channels * (flow["cin"] + flow["cfb"] + flow["chp"]) + flow["cgate"];
    }

    /// <summary>
    /// Chooses the input stage's current, given its input noise at 1 A and the factor that refers that to the pins.
    /// </summary>
    public static double Bias(this Flow flow, Targets targets, double noiseAtOneAmpere, double noiseGain,
        double share = StageShare)
    {
        double density = Square(noiseGain) * Chopped(noiseAtOneAmpere, flow["fc1"], flow["fchop"]);
        double current = flow.Vary("id1", "A", density / (share * targets.NoiseDensity), LeastCurrent, MostCurrent,
            $"gives {Brief(Math.Sqrt(share * targets.NoiseDensity), "V/√Hz", 3)} after chopping, {100 * share:F0} % of the "
                + "noise power allowed");
        flow.Direction("bias current", "id1", "cmiller");
        return current;
    }

    public static void Miller(this Flow flow, Targets targets, double feedbackFactor, double gm)
    {
        // Bandwidth costs no power here, so without a floor it would drift far past the clock for a trace less noise.
        const double MostSpare = 5;
        double capacitance = Bandwidth(feedbackFactor, gm, targets.Lowpass);
        flow.Vary("cmiller", "F", capacitance, Math.Max(0.2e-12, Math.Min(capacitance, LargestCapacitor) / MostSpare),
            LargestCapacitor, $"sets the bandwidth, β·gm/(2π·C), to {Brief(targets.Lowpass, "Hz", 3)}");
    }

    /// <summary>Chooses the corner of a servo whose integrator has the time constant loopGain/(2π·corner).</summary>
    public static void Corner(this Flow flow, Targets targets, double loopGain)
    {
        if (targets.LimitsArea)
            flow.Vary("cint", "F", flow["cint"], 0.5e-12, LargestCapacitor, "the published value, to be traded against area");
        double allowed =
            Math.Min(targets.Highpass.Most, Math.Max(targets.Highpass.Least, QuietCorner(targets, loopGain, flow["cint"])));
        flow.Vary("fhp", "Hz", allowed, Math.Min(LowestCorner, targets.Highpass.Most / 2), Math.Max(targets.Band.High, allowed),
            "low enough that the servo's resistors add a tenth of the noise power, and within its limits");
    }

    /// <summary>The resistors' noise at the input is 8kT·R·(corner/f)²/gain², and R·corner is fixed by the capacitor.</summary>
    public static double QuietCorner(Targets targets, double loopGain, double capacitance) =>
        ServoShare * targets.NoiseDensity * targets.Band.Low * targets.Band.High * Square(targets.Gain)
        / ResistorNoise(2 * loopGain / (2 * Math.PI * capacitance));

    /// <summary>Varies a later stage's current, starting from the published design's ratio to the input stage.</summary>
    public static void Follower(this Flow flow, string name, double ratio, string what, double least = LeastCurrent) =>
        flow.Vary(name, "A", ratio * flow["id1"], least, MostCurrent, $"{what}, in the published ratio to id1");

    public static double Ratio(this Flow flow, string name, string to) => flow[name] / flow[to];
}
