using System.Diagnostics;
using System.Text.Json;
using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Tests.Recordings;

public sealed class RecordingWriterTests : IDisposable
{
    private const int Length = 1003;

    // Microvolts, volts about a common-mode level, microvolts on an electrode offset, and a constant.
    private static readonly string[] Labels = ["in", "out", "offset", "flat"];
    private static readonly (double Level, double Peak)[] Sines = [(0, 2e-6), (0.9, 0.8), (0.3, 50e-6), (0, 0)];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r.edf", 360, 16)]
    [InlineData("r.edf", 12.8, 16)]
    [InlineData("r.edf", 1000 / 3.0, 16)]
    [InlineData("r.edf", 5e8, 16)]
    [InlineData("r.bdf", 2048, 24)]
    [InlineData("r.csv", 360, 52)]
    public void A_written_file_reads_back_within_a_step_of_each_channels_own_range(string name, double rate, int bits)
    {
        Assert.Empty(WriteSines(name, rate));
        var recording = Recording.Open(folder.PathOf(name));
        Assert.Equal(Labels, recording.Channels.Select(channel => channel.Label));
        Near.Equal(rate, recording.Channels[0].Rate, 1e-12);
        for (int channel = 0; channel < Labels.Length; channel++)
            Samples.Equal(Sine(channel), Samples.Of(recording, channel), Step(channel, bits));
    }

    [Theory]
    [InlineData("r.edf", 360, 16)]
    [InlineData("r.bdf", 1000, 24)]
    public void Mne_reads_the_same_samples(string name, double rate, int bits)
    {
        const string Python = "/usr/bin/python3";
        const string Script = """
            import json, sys, mne
            raw = mne.io.read_raw(sys.argv[1], verbose="error")
            print(json.dumps({"labels": raw.ch_names, "rate": raw.info["sfreq"], "volts": raw.get_data().tolist()}))
            """;
        Prerequisite.Require(Directory.Exists("/usr/lib/python3/dist-packages/mne"), "Debian's python3-mne is not installed");
        WriteSines(name, rate);
        var start = new ProcessStartInfo(Python, ["-c", Script, folder.PathOf(name)]) { RedirectStandardOutput = true };
        start.Environment["HOME"] = folder.Root;
        using var python = Process.Start(start);
        var read = JsonElement.Parse(python.StandardOutput.ReadToEnd());

        Assert.Equal(Labels, read.GetProperty("labels").EnumerateArray().Select(label => label.GetString()));
        Near.Equal(rate, read.GetProperty("rate").GetDouble(), 1e-12);
        for (int channel = 0; channel < Labels.Length; channel++)
        {
            // The last data record is filled out with the last sample.
            double[] volts = [.. read.GetProperty("volts")[channel].EnumerateArray().Select(sample => sample.GetDouble())];
            double[] written = Sine(channel);
            Samples.Equal([.. written, .. Enumerable.Repeat(written[^1], volts.Length - Length)], volts, Step(channel, bits));
        }
    }

    [Fact]
    public void Gaps_and_missing_samples_survive()
    {
        static void Content(RecordingWriter writer)
        {
            writer.Write(1, double.NaN, 3, 4);
            writer.Skip(0.25);
            writer.Write(5, 6);
        }
        RecordingWriter.Save(folder.PathOf("r.csv"), ["a"], 8, Content);
        Assert.Equal("time (s),a (V)\n0,1\n0.125,\n0.25,3\n0.375,4\n0.75,5\n0.875,6\n", File.ReadAllText(folder.PathOf("r.csv")));
        Assert.Equal(new RecordingGap(0.5, 0.25), Assert.Single(Recording.Open(folder.PathOf("r.csv")).Gaps));

        Assert.Contains("BAD_missing", Assert.Single(RecordingWriter.Save(folder.PathOf("r.edf"), ["a"], 8, Content)));
        Samples.Equal([1, double.NaN, 3, 4, double.NaN, double.NaN, 5, 6], Samples.Of(Recording.Open(folder.PathOf("r.edf"))),
            5 / 65534.0);
    }

    [Fact]
    public void Labels_stay_text()
    {
        string[] labels = ["=1+1", "a,\"b\"", "µ;x\ny", "time", "EDF Annotations"];
        static void Content(RecordingWriter writer) => writer.Write(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);

        RecordingWriter.Save(folder.PathOf("r.csv"), labels, 100, Content);
        Assert.StartsWith("time (s),'=1+1 (V),\"a,\"\"b\"\" (V)\",", File.ReadAllText(folder.PathOf("r.csv")));
        Assert.Equal(labels, Recording.Open(folder.PathOf("r.csv")).Channels.Select(channel => channel.Label));

        Assert.Equal(2, RecordingWriter.Save(folder.PathOf("r.edf"), labels, 100, Content).Count);
        Assert.Equal(["=1+1", "a,\"b\"", "u;x_y", "time", "EDF_Annotations"],
            Recording.Open(folder.PathOf("r.edf")).Channels.Select(channel => channel.Label));
    }

    [Theory]
    [InlineData("r.edf")]
    [InlineData("r.csv")]
    public void A_failure_leaves_the_old_file_and_nothing_else(string name)
    {
        string path = folder.Write(name, "old");
        Assert.Throws<OperationCanceledException>(() => RecordingWriter.Save(path, ["a"], 100, writer =>
        {
            writer.Write(new double[100_000]);
            throw new OperationCanceledException();
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    private static double[] Sine(int channel) =>
        [.. Enumerable.Range(0, Length).Select(i => Sines[channel].Level + Sines[channel].Peak * Math.Sin(0.1 * i))];

    private static double Step(int channel, int bits) => 2 * Sines[channel].Peak / Math.Pow(2, bits) + 1e-20;

    private IReadOnlyList<string> WriteSines(string name, double rate) =>
        RecordingWriter.Save(folder.PathOf(name), Labels, rate, writer =>
        {
            double[][] channels = [.. Enumerable.Range(0, Labels.Length).Select(Sine)];
            for (int i = 0; i < Length; i++)
                writer.Write([.. channels.Select(channel => channel[i])]);
        });
}
