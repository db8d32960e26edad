using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>A signal line. A sample in <see cref="Unit"/> is (code - <see cref="Baseline"/>) / <see cref="Gain"/>.</summary>
internal sealed record WfdbSignal(SourceLocation Location, string File, int Format, int PerFrame, int Skew, long ByteOffset)
{
    public required double Gain { get; init; }
    public required bool IsCalibrated { get; init; }
    public required double Baseline { get; init; }
    public required string Unit { get; init; }
    public required int InitialValue { get; init; }
    public required long? Checksum { get; init; }
    public required string Label { get; init; }
}

/// <summary>A .hea file: a record line, then a line for each signal or, in a multi-segment record, each segment.</summary>
internal sealed partial class WfdbHeader
{
    private const int LargestFrame = 1 << 20;
    private const double DefaultRate = 250, DefaultGain = 200;

    private SourceLocation location;

    public WfdbHeader(string path)
    {
        Path = path;
        List<(int Number, string Text)> lines = [];
        using (var reader = TextFile.Open(path))
        {
            for (int number = 1; reader.ReadLine() is { } line; number++)
            {
                if (line.Trim().Trim('\x1a') is [not '#', ..] text)
                    lines.Add((number, text));
            }
        }
        if (lines.Count == 0)
            throw new InputException($"{path}: the header has no record line.");

        string[] record = Fields(lines[0], 5);
        if (record.Length < 2)
            throw Fault("a record line needs a name and a number of signals.");
        string[] name = record[0].Split('/');
        SignalCount = (int)Whole(record[1], "the number of signals", 0, LargestFrame);
        FrameRate = record.Length > 2 ? Number(record[2].Split('/')[0], "the sampling frequency") : DefaultRate;
        if (FrameRate < 1e-9)
            throw Fault($"the sampling frequency is {record[2]}; it must be positive.");
        Frames = record.Length > 3 ? Whole(record[3], "the number of samples", 0, 1L << 40) : 0;

        bool segmented = name.Length > 1;
        long promised = segmented ? Whole(name[1], "the number of segments", 1, int.MaxValue) : SignalCount;
        string kind = segmented ? "segments" : "signals";
        if (lines.Count - 1 != promised)
            throw Fault($"the record line promises {promised} {kind}, but the header has {lines.Count - 1}.");
        foreach (var line in lines.Skip(1))
        {
            string[] fields = Fields(line, 9);
            if (fields.Length < 2)
                throw Fault(segmented ? "a segment needs a name and a length." : "a signal needs a file name and a format.");
            if (segmented)
                Segments.Add((location, fields[0], Whole(fields[1], "the segment's length", 0, 1L << 40)));
            else
                Signals.Add(ParseSignal(fields));
        }
        if (Signals.Sum(signal => (long)signal.PerFrame) > LargestFrame)
            throw Fault($"a frame has more than the limit of {LargestFrame} samples.");
    }

    public string Path { get; }
    public int SignalCount { get; }
    public double FrameRate { get; }

    /// <summary>The record's length; 0 if the header leaves it to the size of the signal files.</summary>
    public long Frames { get; }

    public List<WfdbSignal> Signals { get; } = [];
    public List<(SourceLocation Location, string Name, long Frames)> Segments { get; } = [];

    /// <summary>The path of a file that the header names.</summary>
    public string Beside(string name) => System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path) ?? "", name);

    // file format[xframe][:skew][+offset] gain[(baseline)][/unit] bits zero initial checksum block label
    private WfdbSignal ParseSignal(string[] fields)
    {
        var storage = StoragePattern().Match(fields[1]);
        if (!storage.Success)
            throw Fault($"'{fields[1]}' is not a storage format, such as 16 or 212x4:2+512.");
        var scale = ScalePattern().Match(fields.Length > 2 ? fields[2] : "0");
        if (!scale.Success)
            throw Fault($"'{fields[2]}' is not a gain, such as 200 or 200(1024)/mV.");
        long Part(string name, long most) =>
            storage.Groups[name] is { Success: true } part ? Whole(part.Value, $"the {name}", 0, most) : 0;
        long? Optional(int index, string what) =>
            index < fields.Length ? Whole(fields[index], what, int.MinValue, uint.MaxValue) : null;

        double gain = Number(scale.Groups["gain"].Value, "the gain");
        Optional(3, "the ADC resolution");
        long zero = Optional(4, "the ADC zero") ?? 0;
        Optional(7, "the block size");
        int perFrame = (int)Math.Max(1, Part("frame", LargestFrame));
        int format = (int)Part("format", 999), skew = (int)Part("skew", int.MaxValue);
        return new WfdbSignal(location, fields[0], format, perFrame, skew, Part("offset", 1L << 50))
        {
            Gain = gain == 0 ? DefaultGain : gain,
            IsCalibrated = gain != 0,
            Baseline = scale.Groups["baseline"] is { Success: true } baseline ? Number(baseline.Value, "the baseline") : zero,
            Unit = scale.Groups["unit"].Value is [_, ..] unit ? unit : "mV",
            InitialValue = (int)(Optional(5, "the initial value") ?? zero),
            Checksum = Optional(6, "the checksum"),
            Label = fields.Length > 8 ? fields[8] : $"signal {Signals.Count}",
        };
    }

    private string[] Fields((int Number, string Text) line, int most)
    {
        location = new SourceLocation(Path, line.Number);
        return line.Text.Split([' ', '\t'], most, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    private InputException Fault(string cause) => new(location, cause);

    private double Number(string text, string what) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) < 1e100
            ? value
            : throw Fault($"{what} is '{text}', which is not a number.");

    private long Whole(string text, string what, long least, long most) =>
        Number(text, what) is var value && double.IsInteger(value) && value >= least && value <= most
            ? (long)value
            : throw Fault($"{what} is {text}; it must be a whole number from {least} to {most}.");

    [GeneratedRegex(@"^(?<format>\d+)(x(?<frame>\d+)|:(?<skew>\d+)|\+(?<offset>\d+))*$")]
    private static partial Regex StoragePattern();

    [GeneratedRegex(@"^(?<gain>[^(/]+)(\((?<baseline>[^)]+)\))?(/(?<unit>.*))?$")]
    private static partial Regex ScalePattern();
}
