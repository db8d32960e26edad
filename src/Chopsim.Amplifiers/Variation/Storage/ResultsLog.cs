using Chopsim.Results;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>A results file while its sweep runs, locked against other processes.</summary>
internal sealed class ResultsLog : IDisposable
{
    private readonly string path;
    private readonly SweepDescription sweep;
    private readonly Lock gate = new();
    private readonly FileStream stream;

    public ResultsLog(string path, SweepDescription sweep, Shard shard)
    {
        (this.path, this.sweep) = (path, sweep);
        OutputFile.Check(path);
        using (FileStream found = Open())
            Earlier = ResultsReader.Read(found, path)?.RunsFor(sweep, shard) ?? [];
        // Writing it afresh drops a line that was cut short, and renews the header's number of samples.
        new SweepResults(sweep, shard, Earlier).Save(path);
        stream = Open();
        stream.Seek(0, SeekOrigin.End);
    }

    /// <summary>The runs that the file already held.</summary>
    public IReadOnlyList<SweepRun> Earlier { get; }

    public void Append(SweepRun run)
    {
        lock (gate)
            ResultsFormat.WriteRun(stream, sweep, run);
    }

    /// <summary>Puts the runs in order, so that the file is the same whichever finished first.</summary>
    public void Finish(SweepResults results)
    {
        stream.Dispose();
        results.Save(path);
    }

    public void Dispose() => stream.Dispose();

    private FileStream Open() => ResultsReader.Open(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
}
