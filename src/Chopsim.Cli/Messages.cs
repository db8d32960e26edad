using System.Diagnostics;
using System.Text;
using Chopsim.Cli.Reports;

namespace Chopsim.Cli;

/// <summary>
/// Standard error. Progress shows only once work has run for a while: on a terminal as one line that is rewritten and
/// finally erased, and in a pipe or log as an occasional line.
/// </summary>
internal sealed class Messages(Stream error, bool interactive) : IProgress<string>, IDisposable
{
    private const string EraseLine = "\r\e[K";
    private const int LongestProgress = 70;

    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private Timer? timer;
    private string? progress;
    private bool progressIsShown;

    /// <summary>The wait before progress first shows, and between its updates.</summary>
    public (TimeSpan First, TimeSpan Next) Pace { get; init; } = interactive
        ? (TimeSpan.FromSeconds(0.7), TimeSpan.FromSeconds(0.1))
        : (TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(10));

    public void Report(string value)
    {
        lock (gate)
        {
            progress = value;
            timer ??= new Timer(_ => ShowProgress(), null, Pace.First, Pace.Next);
        }
    }

    public void WriteLine(string text)
    {
        lock (gate)
        {
            Erase();
            Write(Text.Printable(text) + "\n");
        }
    }

    /// <summary>Takes the progress line away until more progress is reported.</summary>
    public void ClearProgress()
    {
        lock (gate)
        {
            progress = null;
            Erase();
        }
    }

    public void Dispose()
    {
        ClearProgress();
        timer?.Dispose();
    }

    private void ShowProgress()
    {
        lock (gate)
        {
            if (progress is null)
                return;
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            string line = $"[{seconds:F0} s] {Text.Printable(progress).ReplaceLineEndings(" ")}";
            Write(interactive ? EraseLine + line[..Math.Min(line.Length, LongestProgress)] : line + "\n");
            progressIsShown = interactive;
        }
    }

    private void Erase()
    {
        if (progressIsShown)
            Write(EraseLine);
        progressIsShown = false;
    }

    private void Write(string text)
    {
        try
        {
            error.Write(Encoding.UTF8.GetBytes(text));
            error.Flush();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // With standard error gone there is nobody left to tell, and the results may still be wanted.
        }
    }
}
