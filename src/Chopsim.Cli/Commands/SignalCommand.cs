using System.CommandLine;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Cli.Reports;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class SignalCommand : CliCommand
{
    private const double SyntheticSeconds = 60;

    private readonly Argument<string> source = new("RECORDING")
    {
        Description = "An EDF, BDF, WFDB, CSV or text file; or synthetic-ecg or synthetic-eeg.",
    };
    private readonly RecordingArguments reading = new();
    private readonly Option<string> output = new("--out")
    {
        Description = "Also write the channels to an .edf, .bdf or .csv file.",
        HelpName = "FILE",
    };
    private readonly Option<int?> seed = CommonOptions.WholeNumber("--seed", "Seed for a synthetic recording.", 0, int.MaxValue);

    public SignalCommand() : base("signal", "Show what was read from a recording.")
    {
        Add(source);
        reading.AddTo(this);
        Add(output);
        this.AddForceOption();
        Add(seed);
        this.AddJsonOption();
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim signal 100.hea",
        "chopsim signal sleep.edf --channel \"EEG Fpz-Cz\" --out eeg.csv",
        "chopsim signal emg.txt --unit mV --rate 4k --json",
    ];

    public override ExitCode Run(Invocation call)
    {
        string path = call.Value(source);
        string? copy = call.Value(output);
        if (copy is not null)
            OutputFile.Check(copy, path);
        Recording recording = path switch
        {
            "synthetic-ecg" => Recording.SyntheticEcg(SyntheticSeconds, seed: call.Value(seed) ?? 0),
            "synthetic-eeg" => Recording.SyntheticEeg(SyntheticSeconds, seed: call.Value(seed) ?? 0),
            _ => reading.Open(call, path),
        };
        var channels = reading.Chosen(call, recording) ?? recording.Channels;
        var summaries = ChannelSummary.Measure(recording, channels, call.Cancellation);
        call.Warn(recording.Warnings);
        call.Warn(SignalReport.Absences(recording, summaries));
        if (copy is not null)
        {
            call.Warn(RecordingWriter.Copy(recording, channels, copy, call.Cancellation));
            call.Note($"Wrote {copy}");
        }
        if (call.Json)
            call.WriteJson(json => SignalReport.WriteJson(json, recording, summaries));
        else
            SignalReport.WriteTables(call.Out, recording, summaries);
        return ExitCode.Done;
    }
}
