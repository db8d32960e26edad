using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Tests.Scripting;

/// <summary>What decks and scripts mean. Each expected value is ngspice's, or a closed form.</summary>
public class MeaningTests
{
    private const string Divider = "divider\nv1 a 0 1 ac 1\nr1 a b 1k\nr2 b 0 1k\n";

    [Theory]
    [InlineData("circuits/alterparam-subckt", "v(a)", 10)]
    [InlineData("circuits/altermod-alias", "i(v1)", -4.03e-6)]
    [InlineData("circuits/altermod-alias", "imag(i(v2))", -1.257e-8)]
    [InlineData("circuits/switch-roff-gmin", "held", 0.999)]
    [InlineData("circuits/temp-card-order", "v(a)", 2)]
    [InlineData("circuits/option-interp", "length(time)", 1001)]
    [InlineData("circuits/option-interp", "mean(v(b))", 0.0999)]
    [InlineData("circuits/diode-current-tran", "dio", 1e-3)]
    [InlineData("circuits/saved-swept-source", "@v1[dc][2]", 1)]
    [InlineData("circuits/savecurrents-gaps", "src", 1e-3)]
    [InlineData("circuits/probe-forms", "r1#branch", 2.5e-4)]
    [InlineData("circuits/probe-forms", "vd_r1", 0.25)]
    [InlineData("circuits/probe-forms", "r2:power", 1.875e-4)]
    [InlineData("circuits/meas-edges", "last", 3.942e-3)]
    [InlineData("circuits/star-hash-command", "v(b)", 0.75)]
    [InlineData("circuits/unit-ah", "v(a)", 2)]
    [InlineData("circuits/im-function", "im(v(b))", -0.4505)]
    [InlineData("circuits/bare-include-line", "v(out)", 0.5)]
    [InlineData("circuits/noise-trailing-words", "onoise_total", 4.07e-8)]
    [InlineData("circuits/noise-vector-names", "onoise_total.m1.1overf", 3.873e-6)]
    [InlineData("circuits/noise-vector-names", "onoise_total.m1.id", 9.737e-8)]
    [InlineData("circuits/noise-vector-names", "inoise_total.m1", 3.011e-5)]
    [InlineData("circuits/sqrnoise-ignored", "onoise_total", 8.28e-15)]
    [InlineData("circuits/pnoise-stops-short", "onoise_total", 6.437e-5)]
    [InlineData("models/model-instance-defaults", "i(v1)", -1.452e-3)]
    [InlineData("models/model-instance-defaults", "onoise_spectrum", 0)]
    [InlineData("differences/bare-capacitor-expression", "imag(i(v1))", -2 * Math.PI * 1e3 * 2e-9)]
    [InlineData("differences/control-arithmetic", "5.5%2", 1)]
    [InlineData("differences/control-arithmetic", "(-7)%3", 1)]
    [InlineData("differences/control-arithmetic", "z", -1)]
    [InlineData("differences/fft-dc-bin", "mag(v(a))[0]", 0.5)]
    [InlineData("differences/nint-half", "v(b)", 2)]
    [InlineData("differences/poly-one-coefficient", "v(b)", 6)]
    [InlineData("differences/subckt-m-unlisted", "i(v1)", -3e-3)]
    [InlineData("differences/subckt-m-unlisted", "i(v2)", -3e-3)]
    [InlineData("differences/table-corner", "v(b)", 1)]
    public void A_case_prints_its_right_value(string name, string printed, double expected) =>
        Near.Equal(expected, Printed(DeckRun.Execute(Deck.Load(Case(name))), printed), 0.01);

    [Theory]
    [InlineData("", "print vecd(vector(4)^2)[2]", 8)]
    [InlineData("", "print length(vector(2.7))", 2)]
    [InlineData("", "print imag(ceil((1.5,2.5)))", 3)]
    [InlineData("", "print mean(poisson(3*unitvec(40000)))", 3)]
    [InlineData("", "let x = vector(30)\nreshape x [3][10]\nprint x[1][5]", 15)]
    [InlineData("", "let x = vector(24)\nreshape x [2][3][4]\ntranspose x\nprint x[1][3][1]", 19)]
    [InlineData("", "let x = vector(6)\nreshape x [2,3]\nlet x[1] = 10*vector(3)\nlet x[0][1] = 7\nprint sum(x)", 39)]
    [InlineData("", "let x = vector(6)\nlet x[1:2] = 10\nprint sum(x)", 32)]
    [InlineData("", "print (2 >< 3)", 1)]
    [InlineData("", "dc v1 -1 1 0.5\nmeas dc x when v(a)=-0.2 td=0", -0.2)]
    [InlineData("b1 n 0 v=~(v(b)>1)", "op\nprint n", 1)]
    [InlineData("v2 s 0 sin(0 1 1k)\nb1 n 0 v=ddt(v(s)^2)", "tran 1u 1m\nmeas tran x find v(n) at=0.125m", 2000 * Math.PI)]
    [InlineData("v2 s 0 pulse(0 2 1u 1n 1n 1u)\nb1 n 0 v=ddt(v(s))", "tran 10n 3u\nmeas tran x find v(n) at=1.0005u", 2e9)]
    [InlineData("v2 s 0 ac 1\ng1 0 n value={ddt(v(s))}\nr3 n 0 1", "ac lin 1 1 1\nprint imag(n)", 2 * Math.PI)]
    [InlineData("r3 b 0 two\n.model one r(res=1k tc1=1)\n.model two ako:one r(r=500)", "option temp=28\nop\nprint b", 1.0 / 3)]
    [InlineData("r3 b 0 two\n.model one r res=1k\n.model two ako: one", "op\nprint b", 1.0 / 3)]
    [InlineData("", "let n = 0\nlabel top\nlet n = n + 1\nwhile n < 4\ngoto top\nend\ngoto on\nlet n = 9\nlabel on\nprint n", 4)]
    [InlineData("b1 n 0 v=gt0(v(b))+2*le0(v(b))+4*ne0(v(b))+8*eq0(0)+16*lt0(0)+32*ge0(0)", "op\nprint n", 45)]
    [InlineData("r3 b 0 r\nr4 b 0 r m=1\n.model r r resistance=3k m=2", "op\nprint b", 1.0 / 3)]
    [InlineData("", "set l = ( 1 2 3 )\nshift l 2\nprint $l", 3)]
    [InlineData("", "dc v1 0 1 0.1\nprint length(b[[0.25,0.65]])", 4)]
    [InlineData("", "dc v1 0 1 0.25\nmeas dc x when v(a)=1 cross=last", 1)]
    [InlineData("", "save all @r2[r]\ndc r2 1k 3k 1k\nprint @r2[r][2]", 3000)]
    [InlineData("", "ac lin 1 1 1\nprint im(v1)", 5e-4)]
    [InlineData("v2 /out 0 3", "op\nprint /out", 3)]
    [InlineData("v2 a-b 0 3", "op\nprint v(a-b)", 3)]
    [InlineData("v2 s 0 pwl(0 0 1 1)", "tran 0.1 1\nmeas tran x avg v(s) from=0.5 to=0", 0.75)]
    [InlineData("v2 s 0 pwl(0 0 1 1)", "tran 0.01 1\nlet cut-tstart=0.5\ncutout\nmeas tran x avg v(s)", 0.75)]
    [InlineData("v2 s 0 sin(0.5 2 1k)", "tran 1u 4m\nspec 500 5k 500 v(s)\nprint mag(s[1])", 2)]
    [InlineData("v2 s 0 sin(0.5 2 1k)", "tran 10u 0.99m\nlinearize\nprint mag(fft(s))[1]", 2)]
    [InlineData("v2 s 0 sin(0.5 2 1k)", "tran 10u 0.99m\nlinearize\nprint real(ifft(fft(s)))[25]", 2.5)]
    [InlineData("v2 s 0 sin(0.5 2 1k)", "tran 10u 0.99m\nlinearize\nprint mag(fft(s+j(0)))[99]", 1)]
    [InlineData("v2 s 0 1.5\nb1 n 0 v=nint(v(s))+nint(-v(s)-1)+nint(v(s)+1.2)", "op\nprint n", 3)]
    [InlineData(".options keepopinfo", "ac lin 1 1 1\nprint op1.b", 0.5)]
    [InlineData(".ic v(b) 0.2\nc1 b 0 1", "tran 1u 2u uic\nprint b[1]", 0.2)]
    [InlineData(".print dc half=par('v(a)/2')", "dc v1 4 4 1\nprint half", 2)]
    [InlineData("r3 b 0 1k noisy=0\nr4 b 0 1k noise=1 noisy=0",
        "alter r3 noise=1\nnoise v(b) v1 lin 2 1 2\nprint onoise_total", 1.763e-9)]
    [InlineData("d1 0 b d\n.model d d js=1 is=1e-14", "op\nprint b", 0.5)]
    public void A_script_ends_on_the_right_value(string lines, string script, double expected)
    {
        string last = Run(lines, script).Printed.TrimEnd().Split('\n')[^1];
        Near.Equal(expected, Number(Regex.Match(last, @"= +(\S+)").Groups[1].Value), 0.01);
    }

    [Theory]
    [InlineData("dec 10 1 50", 17)]
    [InlineData("oct 1 1 50", 6)]
    public void A_noise_total_reaches_the_stop_that_the_points_fall_short_of(string sweep, int points)
    {
        RunResult result = Run("", $"noise v(b) v1 {sweep}\nprint onoise_total");
        Assert.Equal(points, result.Analyses[0].Vectors[0].Count);
        Near.Equal(Math.Sqrt(4 * Physics.Boltzmann * 300.15 * 500 * 49), Printed(result, "onoise_total"), 1e-6);
    }

    [Theory]
    [InlineData("", "alter r11 = 1", "Did you mean 'r1'? The line is skipped, so later analyses lack")]
    [InlineData("", "alter r1 foo = 1", "no parameter 'foo'")]
    [InlineData("", "altermod none is = 1", "No element uses")]
    [InlineData("", "alterparam q = 1", "no parameter 'q'")]
    [InlineData("", "alterparm r = 1", "Did you mean 'alterparam'?")]
    [InlineData("", "if missing > 0\nalter r1 = 1\nend", "taken as false")]
    [InlineData("", "ac lin 1 1 1 extra", "'extra' is ignored")]
    [InlineData("", "set polydegree=3", "straight lines")]
    [InlineData("", "set rseries=1", "not implemented")]
    [InlineData(".options autostop", "", "runs to its stop time")]
    [InlineData(".options scale=1u\n.options scale=5n", "", "would keep the first")]
    [InlineData(".options warn=1", "", "not checked")]
    [InlineData(".probe i(r9)", "", "no element or instance 'r9'")]
    [InlineData("*# end of the divider\n*#### a banner", "", "read as comments")]
    public void What_cannot_be_done_is_warned_of_and_the_run_goes_on(string lines, string script, string warning)
    {
        RunResult result = Run(lines, $"{script}\nop\nprint b");
        Assert.Contains(warning, Assert.Single(result.Warnings));
        Near.Equal(0.5, Printed(result, "b"), 1e-9);
    }

    [Fact]
    public void A_failed_analysis_fails_the_run_but_not_the_later_analyses()
    {
        var text = CommandLine.Run("run", Case("circuits/failed-analysis-ends-script"));
        Assert.Equal(2, text.ExitCode);
        Assert.Contains("v(out) = 5.000000e-01", text.Output);
        Assert.Matches("error: .*oldname", text.Error);
        var json = CommandLine.Run("run", Case("circuits/failed-analysis-ends-script"), "--json");
        Assert.Equal((2, 1), (json.ExitCode, json.Json.GetProperty("analyses").GetArrayLength()));
        Assert.Throws<InputException>(() => DeckRun.Execute(Deck.Load(Case("circuits/failed-analysis-ends-script"))));
    }

    [Fact]
    public void An_earlier_analysis_does_not_pose_as_one_that_failed()
    {
        RunResult result = DeckRun.Execute(
            Deck.Parse($"{Divider}.control\nop\ndc v9 0 1 1\necho $sim_status $&b $&@r1[i]\nop\necho $sim_status $&b\n.endc"),
            null, new ScriptOptions { KeepsPartialResults = true });
        Assert.Equal("1 nan nan\n0 0.5\n", result.Printed);
        Assert.Contains("v9", result.Failure.Message);
    }

    [Theory]
    [InlineData("quit", 0)]
    [InlineData("quit 0", 0)]
    [InlineData("quit 3", 1)]
    [InlineData("goto nowhere", 2)]
    [InlineData("label again\ngoto again", 2)]
    public void The_exit_status_follows_the_scripts_end(string script, int status)
    {
        using var folder = new ScratchFolder();
        string deck = folder.Write("deck.cir", $"{Divider}.control\nop\n{script}\n.endc");
        Assert.Equal(status, CommandLine.Run("run", deck).ExitCode);
    }

    [Fact]
    public void A_measurement_of_a_failed_analysis_has_no_value()
    {
        RunResult result = DeckRun.Execute(
            Deck.Parse($"{Divider}.meas dc top max v(b)\n.control\ndc v1 0 1 1\ndc v9 0 1 1\n.endc"),
            null, new ScriptOptions { KeepsPartialResults = true });
        Assert.Equal((0.5, double.NaN), (Printed(result, "top"), result.Measurements["top"]));
    }

    [Theory]
    [InlineData("d1 b 0 heat d\n.model d d", "thermal node, 'heat'")]
    [InlineData("d1 b 0 d\n.model d ako:e\n.model e ako:d", "a kind of itself")]
    public void What_is_not_understood_is_refused_with_its_cause(string lines, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Run(lines, "op")).Message);

    private static string Case(string name) => Folders.Repository($"tests/cases/{name}.cir");

    private static RunResult Run(string lines, string script) =>
        DeckRun.Execute(Deck.Parse($"{Divider}{lines}\n.control\n{script}\n.endc"));

    private static double Printed(RunResult result, string name) =>
        Number(Regex.Match(result.Printed, $@"^{Regex.Escape(name)} *= *(\S+)", RegexOptions.Multiline).Groups[1].Value);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
