using System.Text;
using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Tests.Recordings;

public sealed class TextRecordingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // Each holds 1.5, -2.25 and 1234.5 mV at 500 Hz.
    [Theory]
    [InlineData("time (s),ECG (mV)\n0,1.5\n0.002,-2.25\n0.004,1234.5\n")]
    [InlineData("Zeit [ms];ECG [mV]\r\n0;1,5\r\n2;-2,25\r\n4;1.234,5\r\n;\r\n")]
    [InlineData("sep=;\nMy recording, day 2\n\nTIME_MS;ECG_MV\r0;1,5\r2;\u22122,25\r4;1\u202f234,5")]
    [InlineData("\"t/s\",\"ECG/mV\"\n\"0\",\"1,5\"\n\"0,002\",\"-2,25\"\n\"0,004\",\"1234,5\"\n")]
    [InlineData("ECG (mV)\tTime (s)\tNote\n1.5\t0\teyes open\n-2.25\t0.002\t\n1,234.5\t0.004\tblink\n")]
    [InlineData("# lab 3\n# Time (s)   ECG (uV)\n  0.0e0   1500\n  2.0e-3  -2250\n  4.0e-3  1234500\n")]
    [InlineData("t(s) ECG(mV)\n0 1,5\n0,002 -2,25\n0,004 1234,5\n")]
    [InlineData("Sample rate: 0.5 kHz\nECG (mV)\n1,5\n-2,25\n1234,5\n")]
    [InlineData("Sampling frequency (Hz),500\nUnit,mV\n,ECG\n0,1.5\n1,-2.25\n2,1234.5\n")]
    [InlineData("'Elapsed time','ECG'\n'hh:mm:ss.mmm','mV'\n'0:00.000',1.5\n'0:00.002',-2.25\n'0:00.004',1234.5\n")]
    [InlineData("'sample interval','ECG'\n'0.002 sec','mV'\n0,1.5\n1,-2.25\n2,1234.5\n")]
    [InlineData("timestamp,ECG (mV)\n2024-05-01 23:59:59.998,1.5\n"
        + "2024-05-02 00:00:00.000,-2.25\n2024-05-02 00:00:00.002,1234.5\n")]
    [InlineData("clock;ECG (mV)\n23:59:59,998;1,5\n00:00:00,000;-2,25\n00:00:00,002;1234,5\n")]
    [InlineData("x-axis,1\nsecond,Volt\n-2.0E-03,+1.5E-03\n+0.0E+00,-2.25E-03\n+2.0E-03,+1.2345E+00\n")]
    [InlineData("Model,MSO\nHorizontal Units,s\nSample Interval,2e-3\nVertical Units,V\n\n"
        + "TIME,CH1\n0,0.0015\n0.002,-0.00225\n0.004,1.2345\n")]
    [InlineData("Record Length,3,,0,0.0015,\nSample Interval,2e-3,,0.002,-0.00225,\nVertical Units,V,,0.004,1.2345,\n")]
    [InlineData("Source,CH1\nVertical Units,CH1:V\nSecond,Value\n0,0.0015\n0.002,-0.00225\n0.004,1.2345\n")]
    [InlineData("Time,Channel A\n(ms),(mV)\n\n0,1.5\n2,-2.25\nTime,Channel A\n4,1234.5\n")]
    [InlineData("Time (s),ECG（mV）\ns,-\n0,1.5\n0.002,-2.25\n0.004,1234.5\n")]
    [InlineData("CH1V,t0 = -2e-3,tInc = 2e-3,\n1.5e-3,,\n-2.25e-3,,\n1.2345,,\n")]
    [InlineData("%Sample Rate = 500 Hz\nTimestamp, EXG Channel 0, Sample Index\n1.7e9, 1500, 7\n1.7e9, -2250, 8\n"
        + "1.7e9, 1234500, 9")]
    [InlineData("When,ECG (mV)\n5 Mar 2024 1:00:00.000 PM,1.5\n5 Mar 2024 1:00:00.002 PM,-2.25\n"
        + "5 Mar 2024 1:00:00.004 PM,1234.5\n")]
    [InlineData("time v(out)\n0 1.5e-3\n2e-3 -2.25e-3\n4e-3 1.2345\n")]
    [InlineData("%OpenBCI Raw EEG Data\n%Number of channels = 1\n%Sample Rate = 500.0 Hz\n"
        + "254, 1500,00, 0,01\n255, -2250,00, 0,01\n0, 1234500,00, 0,01\n")]
    public void Every_ordinary_spelling_reads_the_same(string text)
    {
        var recording = Open(text);
        Assert.Equal(500, Assert.Single(recording.Channels).Rate);
        Assert.Empty(recording.Gaps);
        Samples.Equal([1.5e-3, -2.25e-3, 1.2345], Samples.Of(recording));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Every_encoding_reads_the_same(string encoding)
    {
        File.WriteAllText(folder.PathOf("r.csv"), "t (µs),Dérivation (µV)\n0,1\n100,2\n", Encoding.GetEncoding(encoding));
        var recording = Recording.Open(folder.PathOf("r.csv"));
        Assert.Equal(10e3, recording.Channel("Dérivation").Rate);
        Samples.Equal([1e-6, 2e-6], Samples.Of(recording));
    }

    [Theory]
    [InlineData(360, "F3")]
    [InlineData(256, "F3")]
    [InlineData(800, "F3")]
    [InlineData(1000, "F3")]
    [InlineData(2048, "F3")]
    [InlineData(4000, "G6")]
    [InlineData(44100, "E6")]
    [InlineData(5e8, "E2")]
    [InlineData(12.8, "R")]
    public void Rounded_times_give_the_true_rate_and_only_true_gaps(double rate, string format)
    {
        string Rows(IEnumerable<int> indices) =>
            "t (s),a (V)\n" + string.Concat(indices.Select(i => $"{(i / rate).ToString(format)},{i}\n"));

        var whole = Open(Rows(Enumerable.Range(-4000, 9001)));
        Assert.Equal(rate, whole.Channels[0].Rate);
        Assert.Empty(whole.Gaps);

        var broken = Open(Rows(Enumerable.Range(-4000, 9001).Where(i => i is < 100 or >= 300)));
        Assert.Equal(rate, broken.Channels[0].Rate);
        Near.Equal(4100, Assert.Single(broken.Gaps).Start * rate, 1e-9);
        Near.Equal(200, broken.Gaps[0].Duration * rate, 0, Math.Max(1e-6, format == "F3" ? rate / 1000 : 0.5));
    }

    [Fact]
    public void One_lost_row_is_a_gap_and_an_empty_cell_is_a_missing_sample()
    {
        var recording = Open("t (ms),a (V),b (V)\n0,1,\n1,NaN,5\n2,3,6\n4,4,#N/A\n"
            + string.Concat(Enumerable.Range(5, 40).Select(t => $"{t},0,0\n")));
        Assert.Equal(new RecordingGap(0.003, 0.001), Assert.Single(recording.Gaps));
        Samples.Equal([1, double.NaN, 3, 4], Samples.Of(recording, 0)[..4]);
        Samples.Equal([double.NaN, 5, 6, double.NaN], Samples.Of(recording, 1)[..4]);
    }

    [Fact]
    public void Dropped_packets_and_pauses_in_an_openbci_file_are_gaps()
    {
        var rows = Enumerable.Range(0, 2000).Where(i => i is not (255 or 256 or (>= 1000 and < 1512)))
            .Select(i => $"{i % 256}, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 0.1, 0.2, 0.3, 12:00:{i / 250.0:00.000}\n");
        var recording = Open("%OpenBCI Raw EEG Data\n%Sample Rate = 250.0 Hz\n" + string.Concat(rows));
        Assert.Equal(8, recording.Channels.Count);
        Assert.Equal([(255, 2), (1000, 512.0)],
            recording.Gaps.Select(gap => (Math.Round(gap.Start * 250), Math.Round(gap.Duration * 250))));
    }

    [Theory]
    [InlineData("1.5\n0.5\n2.5\n", "--rate", "--rate 500 --unit mV")]
    [InlineData("1.5\n0.5\n2.5\n", "--unit", "--rate 500 --unit mV")]
    [InlineData("time,II,V\n0,1.5,0\n0.002,0.5,0\n0.004,2.5,0\n", "--unit", "--unit mV")]
    [InlineData("time,a (mV)\n0,1.5\n2,0.5\n4,2.5\n", "--time-unit", "--time-unit ms")]
    [InlineData("Sample rate: 1,000 Hz\na (mV),b (mV)\n1.5,1\n0.5,1\n2.5,1\n", "--rate", "--rate 500")]
    [InlineData("Needle EMG\n\n0 1.5\n0.002 0.5\n0.004 2.5\n", "--unit", "--unit mV")]
    [InlineData("Aika,a (mV)\n0,1.5\n0.002,0.5\n0.004,2.5\n", "--time-column", "--time-column aika")]
    [InlineData("0,1.5\n1,0.5\n2,2.5\n", "--rate", "--rate 500 --unit mV")]
    [InlineData("t (ms);a (mV)\n0;1,500\n2;1,250\n4;2,500\n", "--decimal", "--decimal comma")]
    [InlineData("1,5\n1,25\n2,5\n1,5\n", "--decimal", "--decimal comma --rate 500 --unit mV")]
    [InlineData("t (s),a (mV)\n0,1.5\n0.00011,1\n0.00342,1\n0.00401,1\n0.01,1\n", "--rate", "--rate 500")]
    public void An_ambiguous_file_names_the_option_that_settles_it(string text, string option, string options)
    {
        string path = folder.Write("r.csv", text);
        var refused = CommandLine.Run("signal", path);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(option, refused.Error);

        var channel = CommandLine.Json(["signal", path, .. options.Split(' ')]).GetProperty("channels")[0];
        Assert.Equal((500, 1.5e-3), (channel.GetProperty("rate_hz").GetDouble(), channel.GetProperty("first_v")[0].GetDouble()));
    }

    [Theory]
    [InlineData("t (s),a (V),b (V)\n0,1,2\n1,1,2\n2,1,2\n3,1,2\n4,1,2\n5,1", "r.csv:7: the row is truncated")]
    [InlineData("t (s),a (V)\n0,oops\n1,1\n2,1\n3,1\n", "r.csv:2: 'oops' in 'a' is not a number")]
    [InlineData("t (s),a (V)\n0,1\n1,1,5\n2,1\n3,1\n4,1\n", "r.csv:3: the row has a number in column 3")]
    [InlineData("t (s),a (V)\n0,1\nlost link\n2,1\n3,1\n", "r.csv:3: 'lost link' stands among the samples")]
    [InlineData("t (s),a (V)\n0,1\n1,1\n2,1\n0,1\n1,1\n", "r.csv:5: in 't', time runs backwards")]
    [InlineData("t (s);a (V)\n0;1.5\n1;1,5\n", "r.csv:3: the file mixes decimal marks")]
    [InlineData("a (V),t (s)\n1.5,0\n#DIV/0!,1\n1,2\n1,3\n", "r.csv:3: '#DIV/0!' in 'a' is not a number")]
    [InlineData("t (s),a (V)\n", "no rows of numbers")]
    [InlineData("%Sample Rate = 250 Hz\nSample Index, EXG Channel 0, Digital Channel 1 (D12)\n", "two rows of numbers")]
    [InlineData("", "empty")]
    public void A_faulty_file_is_refused_with_line_and_cause(string text, string cause) =>
        Assert.Contains(cause, Samples.Refusal(folder.Write("r.csv", text)));

    [Fact]
    public void A_stated_rate_that_the_times_contradict_is_reported()
    {
        var recording = Open("Sample rate,1000\nt (s),a (V)\n0.000,1\n0.002,2\n0.004,3\n");
        Assert.Equal(500, recording.Channels[0].Rate);
        Assert.Contains("not the stated 1000 Hz", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void A_summary_below_the_table_is_left_out_with_a_warning()
    {
        var recording = Open("t (s);a (V)\n" + string.Concat(Enumerable.Range(0, 10).Select(t => $"{t};1,5\n")) + "\nSum;15\n");
        Assert.Equal(10, recording.Channels[0].Samples);
        Assert.Contains("from line 13", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void A_file_larger_than_the_buffer_keeps_every_row()
    {
        var recording =
            Open("t (ms),a (V)\r\n" + string.Concat(Enumerable.Range(0, 300_000).Select(i => $"{i},\"{i % 7}\"\r\n")));
        Assert.Equal(Enumerable.Range(0, 300_000).Select(i => i % 7.0), Samples.Of(recording));
    }

    private Recording Open(string text) => Recording.Open(folder.Write("r.csv", text));
}
