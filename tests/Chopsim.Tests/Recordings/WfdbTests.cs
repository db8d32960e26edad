using System.Diagnostics;
using System.Runtime.InteropServices;
using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Tests.Recordings;

public sealed class WfdbTests : IDisposable
{
    private const double Missing = double.NaN;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_bare_header_takes_the_defaults()
    {
        Data("r.dat", 200, -400, -32768);
        var recording = Recording.Open(folder.Write("r.hea", "r 1\nr.dat 16\n"));
        Assert.Equal(250, recording.Channels[0].Rate);
        Samples.Equal([1e-3, -2e-3, Missing], Samples.Of(recording));
        Assert.Contains("uncalibrated", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Skew_and_samples_per_frame_are_applied()
    {
        Data("r.dat", 99, 1, 2, 10, 3, 4, 20, 5, 6, 30);
        folder.Write("r.hea", "r 2 100/1(0) 3\nr.dat 16x2+2 1/V 16 0 1 21 0 fast\nr.dat 16:1+2 10(10)/uV 16 0 10 60 0 late\n");
        var recording = Recording.Open(folder.PathOf("r.dat"));
        Assert.Equal([200, 100.0], recording.Channels.Select(channel => channel.Rate));
        Samples.Equal([1, 2, 3, 4, 5, 6], Samples.Of(recording, 0));
        Samples.Equal([1e-6, 2e-6, Missing], Samples.Of(recording, 1));
        Assert.Empty(recording.Warnings);
    }

    [Fact]
    public void Segments_are_matched_by_label_and_a_null_segment_is_a_gap()
    {
        Data("a.dat", 1, 10, 2, 20);
        Data("b.dat", 60, 80);
        folder.Write("layout.hea", "layout 2 10 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 V\n");
        folder.Write("a.hea", "a 2 10 2\na.dat 16 1/V 16 0 1 3 0 II\na.dat 16 1/V 16 0 10 30 0 V\n");
        folder.Write("b.hea", "b 1 10 2\nb.dat 16 2/V 16 0 60 140 0 V\n");
        var recording = Recording.Open(folder.Write("r.hea", "r/4 2 10 9\nlayout 0\na 2\n~ 5\nb 2\n"));
        Samples.Equal([1, 2, Missing, Missing], Samples.Of(recording, 0));
        Samples.Equal([10, 20, 30, 40], Samples.Of(recording, 1));
        Assert.Equal(new RecordingGap(0.2, 0.5), Assert.Single(recording.Gaps));
        Assert.Equal([(0, 0), (0.7, 0.5)], recording.Read(recording.Channels).Select(block => (block.Time, block.GapBefore)));

        var repeated = Recording.Open(folder.Write("fixed.hea", "fixed/2 2 10 4\na 2\na 2\n"));
        Samples.Equal([10, 20, 10, 20], Samples.Of(repeated, 1));
    }

    [Fact]
    public void A_wrong_checksum_and_surplus_samples_are_reported()
    {
        Data("r.dat", 1, 2, 3, 4, 5, 6);
        var outcome = CommandLine.Run("signal", folder.Write("r.hea", "r 1 100 2\nr.dat 16 200 16 0 1 4 0 ECG\n"));
        Assert.Contains("'ECG' fails its checksum", outcome.Error);
        Assert.Contains("holds 6 frames", outcome.Error);
    }

    [Theory]
    [InlineData("r 1 100 4\nr.dat 16", "truncated: it holds 3 of the record's 4 frames")]
    [InlineData("r 2 100 1\nr.dat 16", "r.hea:1: the record line promises 2 signals, but the header has 1")]
    [InlineData("r 1 100 1\n\nr.dat 17", "r.hea:3: there is no storage format 17")]
    [InlineData("r 1 100 1\nother.dat 16", "other.dat is missing")]
    [InlineData("r 1 fast\nr.dat 16", "the sampling frequency is 'fast'")]
    [InlineData("r 2 100 1\nr.dat 16\nr.dat 212", "must share a format")]
    [InlineData("r/1 1 100 3\nr 3", "segments of its own")]
    public void An_inconsistent_record_is_refused_with_the_cause(string header, string cause)
    {
        Data("r.dat", 1, 2, 3);
        Assert.Contains(cause, Samples.Refusal(folder.Write("r.hea", header)));
    }

    [Theory]
    [InlineData(8, 1, "-0")]
    [InlineData(16, 2, "-8")]
    [InlineData(16, 3, "-b1000")]
    [InlineData(24, 2, "-5")]
    public void What_the_reference_flac_encoder_wrote_reads_back(int bits, int channels, string effort)
    {
        // Sections that call for prediction, for stereo coding, for verbatim samples, for a constant and for wasted bits.
        const int Length = 30_001;
        var random = new Random(bits);
        int top = (1 << (bits - 1)) - 1;
        int[] codes = [.. Enumerable.Range(0, Length * channels).Select(at => (i: at / channels, channel: at % channels))
            .Select(at => (at.i / 5000) switch
            {
                0 => (int)(0.4 * top * (Math.Sin(at.i * 0.3) + Math.Sin(at.i * 0.01 * (at.channel + 1)))),
                1 => (int)(0.9 * top * Math.Sin(at.i * (double)at.i)) + random.Next(-2, 3),
                2 => random.Next(-top, top),
                3 or 4 => -7,
                _ => 4 * random.Next(-20, 20),
            })];
        File.WriteAllBytes(folder.PathOf("raw"), [.. codes.SelectMany(code => BitConverter.GetBytes(code)[..(bits / 8)])]);
        using var flac = Process.Start(Prerequisite.Program("flac"),
        [
            "--silent", "--force-raw-format", "--endian=little", "--sign=signed", $"--channels={channels}", $"--bps={bits}",
            "--sample-rate=96000", effort, "-o", folder.PathOf("r.dat"), folder.PathOf("raw"),
        ]);
        flac.WaitForExit();
        string path = folder.Write("r.hea",
            $"r {channels} 125 {Length}\n" + string.Concat(Enumerable.Repeat($"r.dat {500 + bits} 1/V\n", channels)));

        for (int channel = 0; channel < channels; channel++)
        {
            Assert.Equal(codes.Where((_, at) => at % channels == channel).Select(code => (double)code),
                Samples.Of(Recording.Open(path), channel));
        }

        byte[] bytes = File.ReadAllBytes(folder.PathOf("r.dat"));
        File.WriteAllBytes(folder.PathOf("r.dat"), bytes[..^20]);
        Assert.Contains("truncated", Samples.Refusal(path));
        bytes[^1] ^= 1;
        File.WriteAllBytes(folder.PathOf("r.dat"), bytes);
        Assert.Contains("fails its CRC", Samples.Refusal(path));
    }

    [Fact]
    public void Reading_allocates_no_more_for_a_longer_record()
    {
        long Allocated(int length)
        {
            Data("r.dat", new short[length]);
            var recording = Recording.Open(folder.Write("r.hea", "r 1 360\nr.dat 16 200\n"));
            long before = GC.GetAllocatedBytesForCurrentThread();
            ChannelSummary.Measure(recording, recording.Channels);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Assert.InRange(Allocated(4_000_000) - Allocated(40_000), long.MinValue, 400_000);
    }

    private void Data(string name, params short[] codes) =>
        File.WriteAllBytes(folder.PathOf(name), MemoryMarshal.AsBytes(codes.AsSpan()));
}
