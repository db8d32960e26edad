using System.Text;
using System.Text.Json;
using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Tests.Recordings;

/// <summary>Real files, against values that other readers gave.</summary>
public class SharedRecordingTests
{
    public static TheoryData<int> Records => [.. Enumerable.Range(0, 29)];

    [Theory, MemberData(nameof(Records))]
    public void A_record_reads_to_its_listed_values(int number)
    {
        var record = JsonElement.Parse(File.ReadAllText(Folders.Shared("signals/expected.json"))).GetProperty("files")[number];
        string file = record.GetProperty("file").GetString();
        // This file alone states no unit.
        string[] options = file == "text/emg_myopathy_10s.txt" ? ["--unit", "mV"] : [];
        var result = CommandLine.Json(["signal", Folders.Shared($"signals/{file}"), .. options]);
        var channels = result.GetProperty("channels");

        Assert.DoesNotContain("checksum", result.GetProperty("warnings").GetRawText());
        Assert.Equal(record.GetProperty("channels").GetArrayLength(), channels.GetArrayLength());
        foreach (var (listed, read) in record.GetProperty("channels").EnumerateArray().Zip(channels.EnumerateArray()))
        {
            Assert.Equal(listed.GetProperty("label").GetString() ?? "column 2", read.GetProperty("label").GetString());
            Assert.Equal(listed.GetProperty("samples").GetInt64(), read.GetProperty("samples").GetInt64());
            Near.Equal(listed.GetProperty("rate_Hz").GetDouble(), read.GetProperty("rate_hz").GetDouble(), 1e-12, what: "rate");
        }
        foreach (var listed in record.GetProperty("values").EnumerateArray())
        {
            // The list has ten significant digits.
            var read = channels[listed.GetProperty("index").GetInt32()];
            double rms = listed.GetProperty("rms_V").GetDouble();
            void Same(JsonElement expected, JsonElement actual, string what) =>
                Near.Equal(expected.GetDouble(), actual.GetDouble(), 1e-9, 1e-12 * rms, $"{file}: {what}");
            Same(listed.GetProperty("mean_V"), read.GetProperty("mean_v"), "mean");
            Same(listed.GetProperty("rms_V"), read.GetProperty("rms_v"), "rms");
            for (int i = 0; i < 5; i++)
                Same(listed.GetProperty("first5_V")[i], read.GetProperty("first_v")[i], $"sample {i}");
            Assert.Equal(listed.GetProperty("missing").GetInt64(), read.GetProperty("missing").GetInt64());
            if (listed.TryGetProperty("first_missing_indices", out var indices))
                Assert.True(JsonElement.DeepEquals(indices, read.GetProperty("first_missing")));
        }
        // The EMG's time column steps from 5.51075 to 5.51125 s, over one row.
        int gaps = file switch { "edf/edfPlusD.edf" => 5, "text/emg_myopathy_10s.txt" => 1, _ => 0 };
        Assert.Equal(gaps, result.GetProperty("gaps").GetArrayLength());
    }

    [Fact]
    public void Blocks_stop_at_gaps_and_carry_their_times()
    {
        // The data records start at 0, 2, 4 to 9, 12, 15 and 19 s.
        var recording = Recording.Open(Folders.Shared("signals/edf/edfPlusD.edf"));
        Assert.Equal([new(1, 1), new(3, 1), new(10, 2), new(13, 2), new RecordingGap(16, 3)], recording.Gaps);
        Assert.Equal(20, recording.Duration);
        Assert.Equal(
            [(0, 0, 200), (2, 1, 200), (4, 1, 1200), (12, 2, 200), (15, 2, 200), (19.0, 3.0, 200)],
            recording.Read([recording.Channel("ramp")]).Select(block => (block.Time, block.GapBefore, block[0].Length)));
    }

    [Fact]
    public void Record_start_times_overrule_the_header_and_may_not_overlap()
    {
        using var folder = new ScratchFolder();
        string Edited(string from, string to)
        {
            string text = File.ReadAllText(Folders.Shared("signals/edf/edfPlusD.edf"), Encoding.Latin1);
            File.WriteAllText(folder.PathOf("r.edf"), text.Replace(from, to), Encoding.Latin1);
            return folder.PathOf("r.edf");
        }
        var mislabelled = Recording.Open(Edited("EDF+D", "EDF+C"));
        Assert.Equal(5, mislabelled.Gaps.Count);
        Assert.Contains("calls the recording continuous", Assert.Single(mislabelled.Warnings));
        Assert.Contains("data record 11 starts 2 s before the previous one ends", Samples.Refusal(Edited("+19", "+14")));
    }

    [Fact]
    public void Channels_are_chosen_by_label_or_index()
    {
        var eeg = Recording.Open(Folders.Shared("signals/edf/S001R01.edf"));
        Assert.Equal([61, 61, 61, 3], new[] { "Oz..", "oz", "61", "#3" }.Select(name => eeg.Channel(name).Index));
        Assert.Contains("Did you mean 'Fpz'?", Assert.Throws<InputException>(() => eeg.Channel("Fpzz")).Message);

        var twice =
            CommandLine.Run("signal", Folders.Shared("signals/edf/duplicate_channel_labels.edf"), "--channel", "EEG F1-Ref");
        Assert.Equal(2, twice.ExitCode);
        Assert.Contains("channels 0 and 2", twice.Error);
    }

    [Fact]
    public void A_pressure_is_not_reported_as_volts()
    {
        var channels = CommandLine.Json("signal", Folders.Shared("signals/wfdb/03700181.hea")[..^4], "--channel", "ABP,2")
            .GetProperty("channels");
        Assert.Equal(JsonValueKind.Null, channels[0].GetProperty("mean_v").ValueKind);
        Near.Equal((-943 + 1605) / 12.84, channels[0].GetProperty("first")[0].GetDouble(), 1e-12);
        // A skew of four moves as many samples past the end.
        Assert.Equal(74996, channels[1].GetProperty("first_missing")[0].GetInt32());
    }

    [Theory]
    [InlineData(100, "inside its header")]
    [InlineData(1000, "inside its header")]
    [InlineData(184447, "promises 10 data records of 18240 bytes, but it holds 9")]
    public void A_truncated_edf_file_is_refused(int length, string cause)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("cut.edf"), File.ReadAllBytes(Folders.Shared("signals/edf/short_psg.edf"))[..length]);
        Assert.Contains(cause, Samples.Refusal(folder.PathOf("cut.edf")));
    }

    [Theory]
    [InlineData("edf/edfPlusD.edf", 3400)]
    [InlineData("edf/test_uneven_samp.edf", 768)]
    [InlineData("wfdb/100_3chan.hea", 240)]
    [InlineData("text/DS2072A-1.csv", 150)]
    [InlineData("text/DS1102E-D.csv", 150)]
    public void Damage_to_a_header_gives_samples_or_a_message(string file, int span)
    {
        using var folder = new ScratchFolder();
        File.Copy(Folders.Shared("signals/wfdb/100_3chan.dat"), folder.PathOf("100_3chan.dat"));
        byte[] whole = File.ReadAllBytes(Folders.Shared($"signals/{file}"));
        string path = folder.PathOf(Path.GetFileName(file));
        var random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            byte[] bytes = trial % 5 == 0 ? whole[..random.Next(span)] : [.. whole];
            for (int i = 0; i < 3 && bytes.Length > 0; i++)
                bytes[random.Next(Math.Min(span, bytes.Length))] = "0199 -.,ex\"\n\0"u8[random.Next(13)];
            File.WriteAllBytes(path, bytes);
            var outcome = CommandLine.Run("signal", path, "--json");
            Assert.True(outcome.ExitCode is 0 or 2, $"trial {trial}: {outcome.Error}");
            refused += outcome.ExitCode / 2;
        }
        Assert.InRange(refused, 30, 149);
    }
}
