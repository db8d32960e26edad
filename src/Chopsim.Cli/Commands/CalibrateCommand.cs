using System.CommandLine;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Cli.Reports.Designs;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class CalibrateCommand : CliCommand
{
    private const double LongestCable = 1e-6;

    private static readonly string[] CableParameters = ["cablep", "cablem"];
    private static readonly CalibrationOptions Defaults = new();

    private readonly Argument<string> amplifier = new("AMPLIFIER") { Description = "A deck's path or a built-in name." };
    private readonly Option<double?> frequency = CommonOptions.Number("--impedance-at",
        "Where impedance is maximised. Default: 10.", "HZ");
    private readonly Option<int?> largest = CommonOptions.WholeNumber("--largest-code", $"Default: {Defaults.LargestCode}.", 1,
        4095);
    private readonly AmplifierOptions setup;
    private readonly SubcircuitOptions subcircuit;

    private readonly Option<string> cable = new("--cable")
    {
        Description = "The capacitance of both cables, or of the plus and the minus one. Default: the deck's.",
        HelpName = "F[,F]",
    };

    private readonly Option<double?> margin = CommonOptions.Number("--margin",
        $"It must also be stable with every bank this many codes larger. Default: {Defaults.Margin}.", "CODES");

    private readonly Option<double?> resistor = CommonOptions.Number("--series-resistor",
        "Work as a test bench would, from output amplitudes through this resistor in each lead, such as 400meg.", "OHMS");

    private readonly Option<string> banks = new("--banks")
    {
        Description = $"The parameters that hold the codes. Default: {string.Join(',', Defaults.Banks)}.",
        HelpName = "P,M,P,M",
    };

    public CalibrateCommand() : base("calibrate", "Find the capacitor-bank codes that give the highest stable input impedance.")
    {
        Add(amplifier);
        foreach (Option option in new Option[] { cable, margin, resistor, frequency, banks, largest })
            Add(option);
        this.AddJsonOption();
        this.AddHtmlOption();
        this.AddProcessOption();
        this.AddSimulationOptions();
        setup = new AmplifierOptions(this, conditions: false);
        subcircuit = new SubcircuitOptions(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim calibrate negative-capacitance-ccia --cable 100p --electrode dry --html codes.html",
        "chopsim calibrate negative-capacitance-ccia --cable 100p,60p --series-resistor 400meg",
    ];

    public override ExitCode Run(Invocation call)
    {
        string name = call.Value(amplifier);
        Deck deck = WithCables(subcircuit.Load(call, name, setup).Deck, call.Value(cable));
        if (call.Html is not null)
            OutputFile.Check(call.Html, [name, .. deck.Files]);
        if (call.Value(resistor) < 1e3)
            throw new InputException("--series-resistor is too small to lose any signal. Note that 400M is 0.4 Ω; write 400meg.");
        Dictionary<string, string> overrides = setup.Overrides(call);
        if (call.Value(frequency) is { } hertz)
            overrides["impedance_at"] = $"{hertz:R}";

        var options = new CalibrationOptions
        {
            Setup = AmplifierSetup.Read(deck, overrides),
            Banks = call.Value(banks)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? Defaults.Banks,
            LargestCode = call.Value(largest) ?? Defaults.LargestCode,
            Margin = call.Value(margin) ?? Defaults.Margin,
            SeriesResistance = call.Value(resistor),
            Curves = call.Html is not null,
            Simulation = call.SimulationOptions(),
        };
        Calibration result = Calibration.Run(deck, options);
        call.Warn(result.Warnings);

        double[] cables = [.. CableParameters.Where(deck.Parameters.ContainsKey).Select(parameter => deck.Parameters[parameter])];
        var report = new CalibrationReport(name, result, options, cables);
        if (call.Html is not null)
        {
            report.Page(call.Warnings).Write(call.Html);
            call.Note($"Wrote {call.Html}.");
        }
        if (call.Json)
            call.WriteJson(report.WriteJson);
        else
            report.WriteText(call.Out);
        return result.Impedance is null ? ExitCode.Missed : ExitCode.Done;
    }

    private static Deck WithCables(Deck deck, string? text)
    {
        if (text is null)
            return deck;
        double[] values = [.. text.Split(',').Select(item => SpiceNumber.TryParse(item, out double value) ? value : double.NaN)];
        if (values.Length > 2 || !values.All(value => value is >= 0 and <= LongestCable))
            throw new InputException(
                $"--cable takes one or two capacitances from 0 to 1u, such as 100p or 100p,60p; not '{text}'.");
        return CableParameters.All(deck.Parameters.ContainsKey)
            ? deck.WithParameters(new Dictionary<string, double>
            {
                [CableParameters[0]] = values[0],
                [CableParameters[1]] = values[^1],
            })
            : throw new InputException(
                "--cable sets the parameters cablep and cablem, which this deck lacks. Set its own with --set.");
    }
}
