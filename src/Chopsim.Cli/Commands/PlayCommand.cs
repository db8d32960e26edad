using System.CommandLine;
using Chopsim.Amplifiers.Playback;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Cli.Reports.Playbacks;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class PlayCommand : CliCommand
{
    private const double SyntheticSeconds = 60;

    private readonly Argument<string> amplifier = new("AMPLIFIER") { Description = "A deck's path or a built-in name." };
    private readonly Argument<string> source = new("RECORDING")
    {
        Description = "An EDF, BDF, WFDB, CSV or text file; or synthetic-ecg or synthetic-eeg.",
        DefaultValueFactory = _ => "synthetic-ecg",
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "Write the amplifier's output to an .edf, .bdf or .csv file.",
        HelpName = "FILE",
    };
    private readonly Option<double?> start = CommonOptions.Number("--start", "Where in the recording to begin.", "SECONDS");
    private readonly Option<double?> duration =
        CommonOptions.Number("--duration", "How long to play. Default: to the end.", "SECONDS");
    private readonly Option<bool> noNoise =
        new("--no-noise") { Description = "Leave out the noise of the amplifier and electrodes." };
    private readonly Option<int?> oversample =
        CommonOptions.WholeNumber("--oversample", "Output samples for each recorded one.", 1, 64);
    private readonly Option<bool> integrate = new("--integrate")
    {
        Description = "Integrate the real circuit in every period: a slow check for short spans.",
    };
    private readonly RecordingArguments reading = new();
    private readonly DisturbanceOptions disturbances;
    private readonly AmplifierOptions setup;
    private readonly SubcircuitOptions subcircuit;

    public PlayCommand() : base("play", "Pass a recording through an amplifier.")
    {
        Add(amplifier);
        Add(source);
        foreach (Option option in new Option[] { output, start, duration })
            Add(option);
        disturbances = new DisturbanceOptions(this);
        foreach (Option option in new Option[] { noNoise, oversample, integrate })
            Add(option);
        reading.AddTo(this);
        this.AddJsonOption();
        this.AddHtmlOption();
        this.AddSimulationOptions();
        this.AddProcessOption();
        setup = new AmplifierOptions(this, conditions: false);
        subcircuit = new SubcircuitOptions(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim play voltage-servo-ccia 100.hea --out amplified.edf --html play.html",
        "chopsim play voltage-servo-ccia --duration 20 --electrode dry --mains 50 --offset 20m --step 5,40m,0.2",
        "chopsim play ccia.cir sleep.edf --channel \"EEG Fpz-Cz\" --input a,b --output op,om",
    ];

    public override ExitCode Run(Invocation call)
    {
        string name = call.Value(amplifier), path = call.Value(source);
        string? file = call.Value(output);
        var circuit = subcircuit.Load(call, name, setup);
        foreach (string target in new[] { file, call.Html }.OfType<string>())
            OutputFile.Check(target, [path, .. circuit.Deck.Files, .. disturbances.Files(call)]);
        if (file is not null && call.Html is not null && Path.GetFullPath(file) == Path.GetFullPath(call.Html))
            throw new InputException("--out and --html name the same file.");

        var options = new PlaybackOptions
        {
            Setup = setup.Read(call, circuit.Deck),
            Start = call.Value(start) ?? 0,
            Duration = call.Value(duration),
            Noise = !call.Value(noNoise),
            Oversampling = call.Value(oversample),
            IntegratesAll = call.Value(integrate),
            KeepsTraces = call.Html is not null,
            Simulation = call.SimulationOptions(),
        };
        var imbalance = (Option<string[]>)Options.First(option => option.Name == "--imbalance");
        if (options.Setup.Electrode is null && call.Value(imbalance) is [_, ..])
            call.Warn("--imbalance is not used: there are no electrodes without --electrode.");
        Recording recording = Open(call, path, options);
        options = disturbances.Read(call, options) with { Channels = reading.Chosen(call, recording) };
        var player = new Player(circuit.Deck, recording, options);
        PlaybackResult result = file is null ? player.Play() : player.Save(file);
        call.Warn(result.Warnings);
        if (file is not null)
            call.Note($"Wrote {file}");

        var view = new PlaybackView(circuit.BuiltIn?.Name ?? Path.GetFileName(name), recording, options, result);
        if (call.Html is not null)
        {
            PlaybackPage.Of(view, call.Warnings).Write(call.Html);
            call.Note($"Wrote {call.Html}");
        }
        if (call.Json)
            call.WriteJson(view.WriteJson);
        else
            view.WriteTables(call.Out);
        return ExitCode.Done;
    }

    private Recording Open(Invocation call, string path, PlaybackOptions options)
    {
        // A start or a duration that makes no sense is refused by the player, in its own words.
        double seconds = Math.Max(0, options.Start) + (options.Duration > 0 ? options.Duration.Value : SyntheticSeconds);
        return path switch
        {
            "synthetic-ecg" => Recording.SyntheticEcg(seconds, options.Setup!.Channels.Count, options.Simulation!.Seed),
            "synthetic-eeg" => Recording.SyntheticEeg(seconds, options.Setup!.Channels.Count, options.Simulation!.Seed),
            _ => reading.Open(call, path),
        };
    }
}
