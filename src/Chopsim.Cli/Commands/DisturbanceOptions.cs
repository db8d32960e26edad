using System.CommandLine;
using Chopsim.Amplifiers.Playback;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>The options that add offset, mains and artefacts to a recording.</summary>
internal sealed class DisturbanceOptions
{
    private const double UsualMainsVolts = 0.01;

    private readonly Option<double?> offset = CommonOptions.Number("--offset", "The electrode offset at the start.", "VOLTS");
    private readonly Option<double?> drift = CommonOptions.Number("--drift", "How fast the offset changes.", "VOLTS/S");
    private readonly Option<string[]> steps = new("--step")
    {
        Description = "A step in the offset; with a decay time, an electrode pop. May be repeated.",
        HelpName = "TIME,VOLTS[,DECAY]",
    };
    private readonly Option<string> mains = new("--mains")
    {
        Description = "Mains at 50 or 60 Hz, with its common-mode and differential peaks. Default: 10m and 0.",
        HelpName = "HZ[,VOLTS[,VOLTS]]",
    };
    private readonly Option<string[]> artefacts = new("--artefact")
    {
        Description = "A common-mode bump, or a burst of a tone. May be repeated.",
        HelpName = "TIME,VOLTS,LENGTH[,HZ]",
    };
    private readonly Option<string> motion =
        new("--motion") { Description = "A second recording, added as motion noise.", HelpName = "FILE" };
    private readonly Option<string> motionChannel =
        new("--motion-channel") { Description = "Its channel. Default: the first.", HelpName = "NAME" };
    private readonly Option<double?> motionScale =
        CommonOptions.Number("--motion-scale", "What it is multiplied by. Default: 1.", "FACTOR");

    public DisturbanceOptions(Command command)
    {
        foreach (Option option in new Option[] { offset, drift, steps, mains, artefacts, motion, motionChannel, motionScale })
            command.Add(option);
    }

    public IEnumerable<string> Files(Invocation call) => call.Value(motion) is { } path ? [path] : [];

    public PlaybackOptions Read(Invocation call, PlaybackOptions options) => options with
    {
        Offset = call.Value(offset) ?? 0,
        Drift = call.Value(drift) ?? 0,
        Steps = [.. (call.Value(steps) ?? []).Select(text => Numbers(steps, text, 2, double.PositiveInfinity))
            .Select(n => new OffsetStep(n[0], n[1], n[2]))],
        Mains = call.Value(mains) is { } line && Numbers(mains, line, 1, UsualMainsVolts, 0) is var m
            ? new Mains(m[0], m[1], m[2])
            : null,
        Artefacts = [.. (call.Value(artefacts) ?? []).Select(text => Numbers(artefacts, text, 3, 0))
            .Select(n => new CommonModeArtefact(n[0], n[1], n[2], n[3]))],
        Motion = Motion(call),
    };

    private static double[] Numbers(Option option, string text, int required, params double[] defaults)
    {
        double[] given = [.. text.Split(',', StringSplitOptions.TrimEntries)
            .Select(item => SpiceNumber.TryParse(item, out double value) ? value : double.NaN)];
        return given.Length >= required && given.Length <= required + defaults.Length && given.All(double.IsFinite)
            ? [.. given, .. defaults[(given.Length - required)..]]
            : throw new InputException($"{option.Name} needs {option.HelpName}, in numbers such as 2.5 or 50m, not '{text}'.");
    }

    private MotionNoise? Motion(Invocation call)
    {
        if (call.Value(motion) is not { } path)
        {
            return call.Value(motionChannel) is null && call.Value(motionScale) is null
                ? null
                : throw new InputException("--motion-channel and --motion-scale need --motion.");
        }
        Recording recording;
        try
        {
            recording = Recording.Open(path, new RecordingOptions { Cancellation = call.Cancellation });
        }
        catch (InputException fault) when (fault.Message.Contains(" --", StringComparison.Ordinal))
        {
            throw new InputException($"{fault.Message} Such options apply to the main recording only: "
                + "convert the motion noise first, with 'chopsim signal FILE ... --out motion.edf'.");
        }
        RecordingChannel channel = call.Value(motionChannel) is { } label
            ? recording.Channel(label)
            : recording.Channels.FirstOrDefault(each => each.IsVoltage, recording.Channels[0]);
        return new MotionNoise(recording, channel, call.Value(motionScale) ?? 1);
    }
}
