using System.CommandLine;
using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Cli.Commands;

/// <summary>The options of every command that reads a recording.</summary>
internal sealed class RecordingArguments
{
    private readonly Option<string[]> channel = new("--channel")
    {
        Description = "A channel's label, or its index from 0. May be repeated, or list several with commas.",
        HelpName = "NAME",
    };
    private readonly Option<string> unit = new("--unit")
    {
        Description = "The unit of channels for which the file states none.",
        HelpName = "V|mV|uV|nV",
    };
    private readonly Option<double?> rate = CommonOptions.Number("--rate", "Samples a second in a text file.", "HZ");
    private readonly Option<string> timeColumn = new("--time-column")
    {
        Description = "A text file's time column: its heading, its number from 1, or none.",
        HelpName = "COLUMN",
    };
    private readonly Option<string> timeUnit =
        new("--time-unit") { Description = "The unit of that column.", HelpName = "s|ms|us" };
    private readonly Option<string> decimalMark = new("--decimal")
    {
        Description = "A text file's decimal mark, where its numbers leave doubt.",
        HelpName = "point|comma",
    };

    public void AddTo(Command command)
    {
        foreach (Option option in new Option[] { channel, unit, rate, timeColumn, timeUnit, decimalMark })
            command.Add(option);
    }

    public Recording Open(Invocation call, string path) => Recording.Open(path, new RecordingOptions
    {
        Unit = call.Value(unit),
        Rate = call.Value(rate),
        TimeColumn = call.Value(timeColumn),
        TimeUnit = call.Value(timeUnit),
        DecimalMark = call.Value(decimalMark)?.ToLowerInvariant() switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var other => throw new InputException($"--decimal must be point or comma, not '{other}'."),
        },
        Cancellation = call.Cancellation,
    });

    /// <summary>The channels that --channel names, in its order; null without the option.</summary>
    public IReadOnlyList<RecordingChannel>? Chosen(Invocation call, Recording recording)
    {
        // A label may itself hold a comma.
        string[] Names(string text) =>
            recording.Channels.Any(known => known.Label.Equals(text, StringComparison.OrdinalIgnoreCase))
                ? [text]
                : text.Split(',', StringSplitOptions.TrimEntries);

        return call.Value(channel) is [_, ..] given ? [.. given.SelectMany(Names).Select(recording.Channel)] : null;
    }
}
