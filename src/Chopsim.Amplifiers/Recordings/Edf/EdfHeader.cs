using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Chopsim.Amplifiers.Recordings.Edf;

/// <summary>One signal of a data record: <paramref name="Length"/> samples from byte <paramref name="Offset"/>.</summary>
internal sealed record EdfSignal(string Label, string Transducer, string Unit, int Offset, int Length)
{
    public double PhysicalMinimum { get; init; }
    public double DigitalMinimum { get; init; }

    /// <summary>Physical units per code; negative for an inverted signal, and NaN where a range is empty.</summary>
    public double Step { get; init; }

    public bool IsAnnotation => Label is "EDF Annotations" or "BDF Annotations";
}

/// <summary>The header that EDF, EDF+, BDF and BDF+ share: 256 bytes of fixed-width text, and 256 more for each signal.</summary>
internal sealed class EdfHeader
{
    private const int LargestRecord = 1 << 28;

    private readonly string path;

    public EdfHeader(string path, Stream file)
    {
        this.path = path;
        byte[] main = Take(file, 256);
        if (main[0] != 0xff && Field(main, 0, 8) != "0")
            throw Fault("this is not EDF or BDF: its version field is neither '0' nor 'BIOSEMI'.");
        SampleBytes = main[0] == 0xff ? 3 : 2;
        string reserved = Field(main, 192, 44);
        Format = (SampleBytes == 3 ? "BDF" : "EDF") + (reserved is [_, 'D', 'F', '+', 'C' or 'D', ..] ? reserved[3..5] : "");
        Records = Whole(Field(main, 236, 8), "the number of data records", -1);
        RecordSeconds = Number(Field(main, 244, 8), "the duration of a data record");
        int count = Whole(Field(main, 252, 4), "the number of signals", 1, 9999);
        Bytes = 256 * (count + 1);
        int stated = Whole(Field(main, 184, 8), "the size of the header", 0);
        if (stated != Bytes)
            throw Fault($"the header gives its size as {stated} bytes, but its {count} signals need {Bytes}.");

        // Each field is stored for all signals before the next field begins.
        byte[] table = Take(file, 256 * count);
        for (int i = 0; i < count; i++)
        {
            string Cell(int start, int width) => Field(table, start * count + i * width, width);
            string label = Cell(0, 16);
            int length = Whole(Cell(216, 8), $"the samples per record of '{label}'", 1);
            if (RecordBytes + (long)length * SampleBytes > LargestRecord)
                throw Fault($"a data record is larger than the limit of {LargestRecord >> 20} MB.");
            var signal = new EdfSignal(label, Cell(16, 80), Cell(96, 8), RecordBytes, length);
            RecordBytes += length * SampleBytes;
            if (!signal.IsAnnotation)
            {
                double low = Number(Cell(104, 8), $"the physical minimum of '{label}'");
                double high = Number(Cell(112, 8), $"the physical maximum of '{label}'");
                double lowCode = Number(Cell(120, 8), $"the digital minimum of '{label}'");
                double highCode = Number(Cell(128, 8), $"the digital maximum of '{label}'");
                double step = high == low || highCode == lowCode ? double.NaN : (high - low) / (highCode - lowCode);
                signal = signal with { PhysicalMinimum = low, DigitalMinimum = lowCode, Step = step };
            }
            Signals.Add(signal);
        }
    }

    public string Format { get; }
    public int Bytes { get; }
    public int SampleBytes { get; }
    public int RecordBytes { get; }
    public double RecordSeconds { get; }

    /// <summary>The number of data records; -1 if the recorder never filled it in.</summary>
    public int Records { get; }

    public List<EdfSignal> Signals { get; } = [];

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [0xff, .. var rest] && rest.StartsWith("BIOSEMI"u8)
        || start.Length == 256 && start.StartsWith("0       "u8) && !start.ContainsAny("\r\n"u8) && start[170] == '.';

    private InputException Fault(string cause) => new($"{path}: {cause}");

    private byte[] Take(Stream file, int length)
    {
        byte[] bytes = new byte[length];
        if (file.ReadAtLeast(bytes, length, throwOnEndOfStream: false) < length)
            throw Fault($"the file is truncated: it ends after {file.Length} bytes, inside its header.");
        return bytes;
    }

    // The standard asks for ASCII, but a micro sign turns up in UTF-8, Latin-1 and Shift JIS.
    private static string Field(byte[] bytes, int start, int width)
    {
        var field = bytes.AsSpan(start, width);
        string text = (Utf8.IsValid(field) ? Encoding.UTF8 : Encoding.Latin1).GetString(field);
        return text.Replace("\u0083\u00ca", "µ").Replace('\0', ' ').Trim();
    }

    private double Number(string text, string what) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && Math.Abs(value) < 1e100
            ? value
            : throw Fault($"{what} is '{text}', which is not a number.");

    private int Whole(string text, string what, int least, int most = 99_999_999)
    {
        double value = Number(text, what);
        return double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Fault($"{what} is {text}; it must be a whole number from {least} to {most}.");
    }
}
