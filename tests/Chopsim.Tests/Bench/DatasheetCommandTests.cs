using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Bench;

public class DatasheetCommandTests
{
    private static readonly string Example = Folders.Repository("examples/ccia.cir");

    [Fact]
    public void TheExampleMeetsItsDesignEquations()
    {
        JsonElement sheet = CommandLine.Json("datasheet", Example), figures = sheet.GetProperty("figures");

        Near.Equal(20 * Math.Log10(10e-12 / 100e-15), figures.GetProperty("gain_db").GetDouble(), 0, 0.1);
        Near.Equal(5 / (2 * Math.PI * 16e9 * 100e-12), figures.GetProperty("highpass_hz").GetDouble(), 0.01);
        Near.Equal(1 / (2 * 4e3 * 10e-12), figures.GetProperty("input_impedance_ohm").GetDouble(), 0.02);
        Near.Equal(1.2 * 1.5e-6, figures.GetProperty("power_w").GetDouble(), 1e-6);
        Near.Equal(90, figures.GetProperty("phase_margin_deg").GetDouble(), 0, 0.5);
        // Once the servo is at its end, the output can take up at most its own swing over the gain.
        double servoRange = 1.2 * 500e-15 / 10e-12;
        Assert.InRange(figures.GetProperty("electrode_offset_v").GetDouble(), servoRange, servoRange + 2 * 0.53 / 100);
        Assert.Equal(
            figures.EnumerateObject().Where(figure => figure.Value.ValueKind == JsonValueKind.Null).Select(figure => figure.Name),
            sheet.GetProperty("absent").EnumerateObject().Select(reason => reason.Name));
    }

    [Fact]
    public void DistortionAgreesWithNgspice()
    {
        const double Tone = 100, Amplitude = 4.5e-3;
        // ngspice stalls on the servo's limiters, which this signal does not reach, so both programs run without them.
        string circuit = Regex.Replace(File.ReadAllText(Example), @"(?m)^\.(amplifier|pss|pac|pnoise|end)\b.*$", "");
        circuit = Regex.Replace(circuit, @"(?m)^Bint. t(.) .*$", "Eint$1 t$1 cm r$1 cm -300")
            .Replace("dc 0 ac 1", $"sin(0 {Amplitude} {Tone})").Replace("vos=1m", "vos=0");
        var run = Ngspice.Plots(circuit + ".options method=gear reltol=1e-5", "save v(op) v(om)\ntran 2u 30m 0 2u")[0];
        double[] time = [.. run["time"].Select(point => point.Real)];
        // A Hann window over the last two cycles keeps the servo's drift out of the harmonics.
        double Harmonic(int k) => Enumerable.Range(1, time.Length - 1).Where(i => time[i] > 0.01)
            .Aggregate(Complex.Zero, (sum, i) =>
                sum + (Integrand(i, k) + Integrand(i - 1, k)) * (time[i] - time[i - 1])).Magnitude;
        Complex Integrand(int i, int k) => (run["v(op)"][i] - run["v(om)"][i])
            * Complex.FromPolarCoordinates(1 + Math.Cos(Math.PI * Tone * time[i]), -2 * Math.PI * k * Tone * time[i]);

        using var folder = new ScratchFolder();
        JsonElement figures = CommandLine.Json("datasheet", folder.Write("deck.cir", circuit),
            "--input", "ip,im", "--output", "op,om", "--figures", "thd", "--thd-input", "9m").GetProperty("figures");

        double expected = Math.Sqrt(Enumerable.Range(2, 4).Sum(k => Math.Pow(Harmonic(k), 2))) / Harmonic(1);
        Near.Equal(20 * Math.Log10(expected), figures.GetProperty("thd_db").GetDouble(), 0, 0.5);
    }

    [Fact]
    public void NeitherThreadsNorPlotsChangeAFigure()
    {
        using var folder = new ScratchFolder();
        JsonElement plain = CommandLine.Json("datasheet", Example, "--quick", "--threads", "1").GetProperty("figures");
        JsonElement plotted =
            CommandLine.Json("datasheet", Example, "--quick", "--threads", "2", "--csv", folder.Root, "--svg", folder.Root);

        Assert.Equal(plain.ToString(), plotted.GetProperty("figures").ToString());
        Assert.All(["gain", "phase", "noise", "noise-by-block", "impedance", "ripple"], name =>
            Assert.True(File.Exists(folder.PathOf($"{name}.svg")) && File.Exists(folder.PathOf($"{name}.csv")), name));
        Assert.Contains($"gain_db,Gain,{plain.GetProperty("gain_db")},dB", File.ReadAllText(folder.PathOf("figures.csv")));
    }

    [Fact]
    public void ThePageShowsTheFiguresAndKeepsADecksNamesAsText()
    {
        using var folder = new ScratchFolder();
        string deck = folder.Write("deck.cir", "<img src=x>" + File.ReadAllText(Example).Replace("Xfirst", "X<b>first"));
        CommandLine.Json("datasheet", deck, "--quick", "--html", folder.PathOf("page.html"));

        JsonElement page = Chromium.Evaluate(File.ReadAllText(folder.PathOf("page.html")), """
            const figures = [...document.querySelectorAll("figure.plot")];
            figures.forEach(figure => figure.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" })));
            return { text: document.body.innerText, images: document.images.length,
              overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
              readouts: figures.filter(figure => figure.querySelector(".readout").innerText).map(figure => figure.id).join(" ") };
            """);

        Assert.StartsWith("gain phase noise noise-by-block impedance ripple", page.GetProperty("readouts").GetString());
        Assert.All(["<img src=x>Capacitively", "x<b>first.rn", "1.800 µW", "left out by --quick"],
            text => Assert.Contains(text, page.GetProperty("text").GetString()));
        Assert.Equal(0, page.GetProperty("images").GetInt32());
        Assert.Equal(0, page.GetProperty("overflow").GetInt32());
    }

    [Fact]
    public void AnUnstableAmplifierExitsWithOne()
    {
        using var folder = new ScratchFolder();
        // Crossing the servo's chopper makes its feedback positive.
        string deck = folder.Write("deck.cir", File.ReadAllText(Example).Replace("Xservo tp tm", "Xservo tm tp"));

        var outcome = CommandLine.Run("datasheet", deck);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("UNSTABLE", outcome.Output);
        Assert.DoesNotContain("V/V", outcome.Output);
    }

    [Theory]
    [InlineData("--input ip,imm", "--input ip,imm: The deck has no node 'imm'. Did you mean 'im'?")]
    [InlineData("--band 1,lots", "'lots' is not a number")]
    [InlineData("--supply vck", "is periodic")]
    [InlineData("--chop 3k", "not a multiple")]
    [InlineData("--figures gain,nois", "Did you mean 'noise'?")]
    [InlineData("--quick --full", "only one of")]
    [InlineData("--html no/such/folder/page.html", "does not exist")]
    public void BadOptionsExitWithTwo(string options, string message)
    {
        var outcome = CommandLine.Run(["datasheet", Example, .. options.Split(' ')]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error);
    }
}
