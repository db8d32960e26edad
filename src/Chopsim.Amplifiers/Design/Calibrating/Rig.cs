using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using Extra = (double Pins, double Inner);

namespace Chopsim.Amplifiers.Design.Calibrating;

/// <summary>The amplifier on the bench with its codes at hand. No setting is simulated twice from the same source.</summary>
internal sealed class Rig
{
    private readonly Deck deck;
    private readonly CalibrationOptions options;
    private readonly Testbench bench;
    private readonly Dictionary<(Codes, Extra, Stimulus), SteadyState> orbits = [];
    private readonly Dictionary<Stimulus, SteadyState> guesses = [];
    private readonly Stimulus direct = new(), behindElectrodes;

    public Rig(Deck deck, CalibrationOptions options)
    {
        (this.deck, this.options) = (deck, options);
        if (options.Banks.Count != 4 || options.Banks.Distinct().Count() != 4)
            throw new InputException("Calibration needs four different parameters: the plus and minus bank of each loop.");
        if (options.Banks.FirstOrDefault(name => !deck.Parameters.ContainsKey(name)) is { } missing)
        {
            throw new InputException(
                $"The deck has no parameter '{missing}' for a bank's code.{Spelling.Suggest(missing, deck.Parameters.Keys)} "
                + "Of the built-in amplifiers only negative-capacitance-ccia has banks; name another deck's with --banks.");
        }
        if (options.LargestCode is < 1 or > 4095 || !(options.Margin >= 0 && options.Margin <= options.LargestCode))
            throw new InputException("The largest code must be from 1 to 4095, and the margin from 0 to the largest code.");
        if (options.SeriesResistance is <= 0)
            throw new InputException("The series resistance must be above zero.");

        AmplifierSetup setup = options.Setup ?? AmplifierSetup.Read(deck);
        Electrode electrode = setup.Electrode ?? Electrode.Dry;
        bench = new Testbench(deck, setup with { Electrode = electrode }, Quiet);
        if (Setup.Channels[0].Input.Count != 2)
            throw new InputException("Calibration needs a differential input.");
        double half = setup.ElectrodeImbalance / 2;
        behindElectrodes = new Stimulus { Electrodes = (electrode.Scaled(1 + half), electrode.Scaled(1 - half)) };
    }

    public AmplifierSetup Setup => bench.Setup;

    public int LargestCode => options.LargestCode;

    public int Count => orbits.Count;

    public IReadOnlyList<string> Warnings => [.. deck.Warnings, .. bench.Warnings];

    private Extra Margin => (options.Margin, options.Margin);

    private SimulationOptions Quiet => (options.Simulation ?? new SimulationOptions()) with { Progress = null };

    public double Impedance(Codes codes) =>
        bench.InputImpedance(Orbit(codes, default, direct), [Setup.ImpedanceFrequency]).Values[0].Magnitude;

    /// <summary>
    /// The current that each input draws for one volt between them, S. The differential admittance is their mean.
    /// </summary>
    public (Complex Plus, Complex Minus) Admittances(Codes codes)
    {
        AnalysisResult response = Orbit(codes, default, direct).Ac([Setup.ImpedanceFrequency], bench.DifferentialSource());
        return (-response[$"i(e{bench.OwnName("p0")})"][0], response[$"i(e{bench.OwnName("m0")})"][0]);
    }

    /// <summary>
    /// Whether the setting, and the setting with its margin, is stable behind the electrodes and from an ideal source.
    /// </summary>
    public bool IsSafe(Codes codes) => IsStable(codes, Margin) && IsStable(codes, default);

    /// <summary>The margin's test alone, which is the one that fails first.</summary>
    public bool KeepsMargin(Codes codes) => Holds(codes, Margin, behindElectrodes);

    /// <summary>
    /// How many more codes in both of a loop's banks first make the amplifier unstable, to a tenth where it is near.
    /// </summary>
    public double? Edge(Codes codes, int loop)
    {
        const int Near = 5, Parts = 10;
        int? whole = Bisection.First(Room(codes, loop).Up, by => !IsStable(codes.Shift(loop, by), default));
        if (whole is not <= Near)
            return whole;
        Codes last = codes.Shift(loop, whole.Value - 1);
        int parts = Bisection.First(Parts - 1,
            by => !IsStable(last, loop == 0 ? (by / (double)Parts, 0) : (0, by / (double)Parts))) ?? Parts;
        return (Parts * (whole.Value - 1) + parts) / (double)Parts;
    }

    public (int Down, int Up) Room(Codes codes, int loop) =>
        (Math.Min(codes[2 * loop], codes[2 * loop + 1]), LargestCode - Math.Max(codes[2 * loop], codes[2 * loop + 1]));

    /// <summary>
    /// The output's amplitude for each volt of a source with these resistors in its leads; minus infinity if it oscillates.
    /// </summary>
    public double Amplitude(Codes codes, double plus, double minus)
    {
        const double Wire = 1;
        Stimulus source = plus == 0 && minus == 0 ? direct
            : new Stimulus
            {
                Electrodes =
                (new Electrode(0, Math.Max(plus, Wire), 0), new Electrode(0, Math.Max(minus, Wire), 0))
            };
        return Holds(codes, default, source)
            ? Orbit(codes, default, source)
                .Ac([Setup.ImpedanceFrequency], bench.DifferentialSource())[bench.Output()][0].Magnitude
            : double.NegativeInfinity;
    }

    /// <summary>
    /// One side's impedance by Abdelfattah's equation 18. It turns negative once the resistors raise the amplitude.
    /// </summary>
    public double Reading(Codes codes, double resistance) =>
        NegativeCapacitanceForms.MeasuredImpedance(resistance, 1, Amplitude(codes, resistance, resistance),
            Amplitude(codes, 0, 0));

    private bool IsStable(Codes codes, Extra extra) => Holds(codes, extra, behindElectrodes) && Holds(codes, extra, direct);

    private bool Holds(Codes codes, Extra extra, Stimulus source)
    {
        try
        {
            return Orbit(codes, extra, source).IsStable;
        }
        catch (ConvergenceException) when (codes != Codes.Zero)
        {
            // What cannot be shown to be stable is never returned.
            return false;
        }
    }

    private SteadyState Orbit(Codes codes, Extra extra, Stimulus source)
    {
        if (orbits.TryGetValue((codes, extra, source), out SteadyState? known))
            return known;
        options.Simulation?.Progress?.Report($"calibrating: {orbits.Count} steady states");
        Deck set = deck.WithParameters(options.Banks.Index().ToDictionary(bank => bank.Item, bank =>
            codes[bank.Index] + (bank.Index < 2 ? extra.Pins : extra.Inner)));
        Deck driven = new Testbench(set, Setup with { CommonModeLevel = bench.CommonModeLevel() }, Quiet).Drive(source);
        SteadyState orbit = bench.Solve(driven, guesses.GetValueOrDefault(source) ?? guesses.GetValueOrDefault(direct));
        // Past the edge there may also be a stable orbit with the amplifier latched at a rail, so no guess is taken from there.
        guesses.TryAdd(source, orbit);
        return orbits[(codes, extra, source)] = orbit;
    }
}
