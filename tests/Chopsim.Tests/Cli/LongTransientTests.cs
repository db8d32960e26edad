using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Cli;

/// <summary>Transients that are too long for memory. The circuit is a low-pass at its corner, started on its orbit.</summary>
public sealed class LongTransientTests : IDisposable
{
    private const string LowPass = """
        A low-pass at 1 kHz
        Vin in 0 sin(0 1 1k)
        R1 in out 1k
        C1 out 0 159.15494309n
        .ic v(out)=-0.5

        """;

    private readonly ScratchFolder folder = new(), temporary = new();

    public void Dispose()
    {
        folder.Dispose();
        temporary.Dispose();
    }

    [Fact]
    public void A_result_larger_than_the_memory_is_measured_drawn_and_written()
    {
        // Four vectors of 32 MB, and several that the script derives from them, in 112 MB.
        ProcessStartInfo start = Start("""
            .tran 1n 4m
            .meas tran rms rms v(out) from=1m to=4m
            .meas tran last_rise when v(out)=0 rise=last
            .control
            let drop = v(in) - v(out)
            meas tran swing pp drop
            plot v(out)
            linearize drop
            meas tran slope deriv drop at=1m
            .endc
            """, "-r", "long.raw", "--html", "long.html");
        start.Environment["DOTNET_GCHeapHardLimit"] = "7000000";
        start.Environment["DOTNET_GCgen0size"] = "400000";

        var (exitCode, output, error) = ChopsimProcess.Run(start);

        Assert.True(exitCode == 0, error);
        Near.Equal(0.5, Measured("rms"), 1e-3);
        Near.Equal(3.125e-3, Measured("last_rise"), 1e-4);
        Near.Equal(Math.Sqrt(2), Measured("swing"), 1e-3);
        Near.Equal(Math.PI * 1e3, Measured("slope"), 1e-2);
        Assert.InRange(new FileInfo(folder.PathOf("long.html")).Length, 1e5, 2e6);
        AssertRawFileHoldsTheSine(folder.PathOf("long.raw"), variables: 6);
        Assert.Empty(Directory.GetFiles(temporary.Root, "chopsim*"));

        double Measured(string name) =>
            double.Parse(Regex.Match(output, $@"(?m)^{name} += +(\S+)").Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void Json_holds_every_point()
    {
        JsonElement vectors = CommandLine.Json("run", folder.Write("deck.cir", $"{LowPass}.tran 1n 0.53m\n"))
            .GetProperty("analyses")[0].GetProperty("vectors");

        Assert.InRange(vectors.GetProperty("time").GetArrayLength(), 530_001, 531_000);
        Assert.All(vectors.GetProperty("time").EnumerateArray().Zip(vectors.GetProperty("v(out)").EnumerateArray()),
            point => Assert.InRange(point.Second.GetDouble() - Output(point.First.GetDouble()), -1e-3, 1e-3));
    }

    [Fact]
    public void Ctrl_C_leaves_no_temporary_file_and_the_old_outputs()
    {
        Prerequisite.Require(OperatingSystem.IsLinux(), "the open files are read from /proc");
        string[] outputs = [folder.Write("long.raw", "old"), folder.Write("long.log", "old")];
        using var process = Process.Start(Start(".tran 1n 30m 0 1n", "-r", "long.raw", "-o", "long.log"));
        try
        {
            while (!process.WaitForExit(50) && !HasTemporaryFile())
            {
            }
            // SIGTERM takes the path of Ctrl-C, and unlike it is not ignored by a process that runs in the background.
            ChopsimProcess.Run(new ProcessStartInfo("sh", ["-c", $"kill -TERM {process.Id}"]));
            Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
        }
        finally
        {
            process.Kill();
        }

        Assert.Equal(130, process.ExitCode);
        Assert.All(outputs, path => Assert.Equal("old", File.ReadAllText(path)));
        Assert.Equal(3, Directory.GetFiles(folder.Root).Length);
        Assert.Empty(Directory.GetFiles(temporary.Root, "chopsim*"));

        bool HasTemporaryFile() => new DirectoryInfo($"/proc/{process.Id}/fd").GetFileSystemInfos()
            .Any(file => file.LinkTarget?.StartsWith(temporary.PathOf("chopsim"), StringComparison.Ordinal) == true);
    }

    private static double Output(double time) => Math.Sin(2e3 * Math.PI * time - Math.PI / 4) / Math.Sqrt(2);

    private static void AssertRawFileHoldsTheSine(string path, int variables)
    {
        using var file = new BinaryReader(File.OpenRead(path), Encoding.ASCII);
        string header = "";
        while (!header.EndsWith("Binary:\n", StringComparison.Ordinal))
            header += file.ReadChar();
        int points = int.Parse(Regex.Match(header, @"Points: (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);
        int output = int.Parse(Regex.Match(header, @"(\d+)\tv\(out\)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.Equal(header.Length + 8L * variables * points, file.BaseStream.Length);
        double[] row = new double[variables];
        double time = 0, widest = 0, worst = 0;
        for (int point = 0; point < points; point++, time = row[0])
        {
            for (int i = 0; i < variables; i++)
                row[i] = file.ReadDouble();
            widest = Math.Max(widest, Math.Abs(row[0] - time));
            worst = Math.Max(worst, Math.Abs(row[output] - Output(row[0])));
        }
        Assert.Equal(4e-3, time);
        Assert.InRange(widest, 0, 1.001e-9);
        Assert.InRange(worst, 0, 1e-3);
    }

    private ProcessStartInfo Start(string cards, params string[] options)
    {
        var start = ChopsimProcess.With(folder.Root, ["run", folder.Write("deck.cir", $"{LowPass}{cards}\n"), .. options]);
        start.Environment["TMPDIR"] = temporary.Root;
        return start;
    }
}
