using System.Diagnostics;
using System.Globalization;
using System.Numerics;

namespace Chopsim.Tests.Support;

/// <summary>Runs ngspice as an independent peer.</summary>
internal static class Ngspice
{
    /// <summary>Runs a whole deck in batch mode inside <paramref name="folder"/> and returns what ngspice printed.</summary>
    public static string Run(ScratchFolder folder, string deck)
    {
        folder.Write(".spiceinit", "set num_threads=1\nset ngbehavior=hsa\nset ng_nomodcheck\nset filetype=ascii\n");
        var start = new ProcessStartInfo(Prerequisite.Program("ngspice"), ["-b", folder.Write("peer.cir", deck)])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return output + errors.Result;
    }

    /// <summary>
    /// Runs each entry of <paramref name="commands"/> (control lines that leave a plot current) on a circuit given
    /// with its title and without <c>.end</c>, and returns each plot's vectors by name.
    /// </summary>
    public static List<Dictionary<string, Complex[]>> Plots(string circuit, params string[] commands) =>
        Plots(circuit, commands, mayFail: false);

    /// <summary>The same; with <paramref name="mayFail"/>, an analysis that ngspice gives up on has no vectors.</summary>
    public static List<Dictionary<string, Complex[]>> Plots(string circuit, string[] commands, bool mayFail)
    {
        using var folder = new ScratchFolder();
        string control = string.Concat(commands.Select((command, i) => $"{command}\nwrite plot{i}.raw\n"));
        string log = Run(folder, $"{circuit}\n.control\n{control}.endc\n.end\n");
        return [.. commands.Select((_, i) => folder.PathOf($"plot{i}.raw"))
            .Select(path => mayFail && !File.Exists(path) ? [] : ReadPlot(path, log))];
    }

    private static Dictionary<string, Complex[]> ReadPlot(string path, string log)
    {
        Assert.True(File.Exists(path), $"ngspice wrote no result:\n{log}");
        string[] lines = File.ReadAllLines(path);
        int variables = Array.IndexOf(lines, "Variables:"), values = Array.IndexOf(lines, "Values:");
        string[] names = [.. lines[(variables + 1)..values].Select(line => line.Split('\t')[2])];
        Complex[] numbers = [.. lines[(values + 1)..].Where(line => line.Trim().Length > 0).Select(ParseValue)];
        return names.Index().DistinctBy(name => name.Item).ToDictionary(
            name => name.Item,
            name => Enumerable.Range(0, numbers.Length / names.Length)
                .Select(p => numbers[p * names.Length + name.Index])
                .ToArray());
    }

    private static Complex ParseValue(string line)
    {
        double[] parts = [.. line.Split('\t')[^1].Split(',').Select(part => double.Parse(part, CultureInfo.InvariantCulture))];
        return new Complex(parts[0], parts.Length > 1 ? parts[1] : 0);
    }
}
