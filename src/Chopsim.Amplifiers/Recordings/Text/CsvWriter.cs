using System.Globalization;
using System.Text;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>
/// Writes seconds and volts with every digit, so that they read back exactly. A missing sample is an empty cell.
/// </summary>
internal sealed class CsvWriter : RecordingWriter
{
    private readonly Stream output;
    private long rows;

    public CsvWriter(Stream output, IReadOnlyList<string> labels, double rate) : base(labels, rate)
    {
        this.output = output;
        string heading = $"time (s),{string.Join(',', labels.Select(Heading))}\n";
        // Without the mark, Excel reads anything beyond ASCII in the local code page.
        output.Write(Encoding.UTF8.GetBytes(Ascii.IsValid(heading) ? heading : '\ufeff' + heading));
    }

    private protected override void WriteFrame(ReadOnlySpan<double> frame)
    {
        WriteNumber(SkippedSeconds + rows++ / Rate);
        foreach (double sample in frame)
        {
            output.WriteByte((byte)',');
            if (double.IsFinite(sample))
                WriteNumber(sample);
        }
        output.WriteByte((byte)'\n');
    }

    private void WriteNumber(double value)
    {
        Span<byte> text = stackalloc byte[32];
        value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        output.Write(text[..length]);
    }

    // The apostrophe stops a spreadsheet from running a label as a formula. Semicolons and tabs are quoted for the same reason:
    // some locales split on them.
    private static string Heading(string label)
    {
        string text = $"{(label.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{label} (V)";
        return text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
