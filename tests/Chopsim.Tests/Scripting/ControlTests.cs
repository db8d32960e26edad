using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Tests.Scripting;

public sealed partial class ControlTests : IDisposable
{
    private const string LowPass = """
        low-pass
        .param r=1k
        .csparam half={r/2}
        V1 in 0 dc 1 ac 1 sin(0 1 1k)
        R1 in out {r} tc1=0.01
        R2 out 0 3k
        C1 out 0 100n

        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("""
        let n = 0
        set list = ( a b c )
        dowhile n < 0
          echo = once $list[2] $#list $?list $?other $&half
        end
        while n lt 9
          let n = n + 1
          if n % 2 = 0
            continue
          else
            repeat 2
              echo = n is "$&n"
            end
          end
          if n > 2
            break
          end
        end
        foreach word 1.5 x
          echo = {$word}y
        end
        define mix(a, b) a*2 + b
        compose v start=1 stop=3 step=0.5
        let v[1] = 7
        let s = mix(mean(v), stddev(v)) + vecmax(v) - length(v[1,3]) + 2^3^2 - floor(-1.5) + (3 gt 2)
        let small = 1e-5/3
        let large = 1234567.8
        echo = $&v $&s $&small $&large
        """, 1e-9)]
    [InlineData("""
        op
        print v(out) v(in,out) i(v1) @r1[i] @r1[p] @v1[dc]
        alter r2 = 1k
        alter @v1[dc] = 2*3
        op
        print out
        let first = op1.out
        print first
        alterparam r = 9k
        reset
        option temp=127
        op
        print out
        dc v1 0 1 0.5
        ac dec 1 1 10
        dc v1 0 1 0.5
        echo = $curplot $plots
        tf v(out) v1
        print transfer_function v1#input_impedance
        """, 1e-5)]
    [InlineData("""
        ac dec 50 10 150k
        let points = length(frequency)
        meas ac peak max vdb(out)
        let level = peak - 3
        meas ac corner when vdb(out)=level fall=1
        meas ac lag find vp(out) at=2k
        set units=degrees
        let phase = cph(v(out)^4)
        meas ac turned find phase when vdb(out)=-30
        print points
        noise v(out) v1 dec 100 10 1meg
        print onoise_total inoise_total
        """, 2e-2)]
    [InlineData("""
        save all @c1[i] @r2[i]
        tran 1u 2m
        meas tran delay trig v(in) val=0.5 rise=2 targ v(out) val=0.5 rise=2
        meas tran mean avg v(out)
        meas tran power rms v(out) from=1m to=2m
        meas tran swing pp v(out)
        meas tran area integ v(out) from=0.1m to=0.7m
        meas tran trough min_at v(out) from=1m
        meas tran meet when v(out)=v(in) cross=last
        meas tran late when v(in)=0.5 td=0.9m fall=1
        let charging = @c1[i] + @r2[i]
        meas tran current find charging at=0.3m
        let sum = integ(v(out))
        meas tran total find sum at=1.5m
        """, 3e-3)]
    public void Scripts_print_what_ngspice_prints(string script, double tolerance)
    {
        RunResult result = Run(script);
        Assert.Empty(result.Warnings);
        string[][] expected = Answers(Ngspice.Run(folder, $"{LowPass}.control\n{script}\n.endc\n.end\n")),
            actual = Answers(result.Printed);
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Select(line => line.Length), actual.Select(line => line.Length));
        foreach (var (theirs, ours) in expected.SelectMany(line => line).Zip(actual.SelectMany(line => line)))
        {
            if (theirs.Contains('e') && double.TryParse(theirs, CultureInfo.InvariantCulture, out double number))
                Near.Equal(number, double.Parse(ours, CultureInfo.InvariantCulture), tolerance, what: result.Printed);
            else
                Assert.Equal(theirs, ours);
        }

        static string[][] Answers(string text) =>
            [.. Answer().Matches(text).Select(line => line.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
    }

    [Fact]
    public void Noise_totals_are_exact_on_a_coarse_sweep()
    {
        RunResult result = Run("noise v(out) v1 dec 1 1 100\nmeas noise total param=inoise_total");
        Near.Equal(Math.Sqrt(4 * Physics.Boltzmann * 300.15 * 750 * 99) / 0.75, result.Measurements["total"], 1e-9);
    }

    [Fact]
    public void Fourier_and_fft_give_a_square_wave_its_series()
    {
        RunResult result = Run("""
            alter @v1[pulse] = [ -1 1 0 1n 1n 499.999u 1m ]
            tran 1u 4m
            fourier 1k v(in)
            meas tran third param=fourier11[1][3]
            linearize v(in)
            fft v(in)
            meas sp first find vm(in) at=1k
            """);
        Near.Equal(4 / (3 * Math.PI), result.Measurements["third"], 1e-6);
        Near.Equal(100 * Math.Sqrt(1.0 / 9 + 1.0 / 25 + 1.0 / 49 + 1.0 / 81), result.Measurements["thd_percent(v(in))"], 1e-6);
        Near.Equal(4 / Math.PI, result.Measurements["first"], 1e-4);
    }

    [Fact]
    public void Cards_step_measure_and_save()
    {
        RunResult result = DeckRun.Execute(Deck.Parse(LowPass + """
            .param out=0.25
            .step param r list 1k 3k
            .step temp 27 127 100
            .dc v1 0 2 1
            .save v(out)
            .meas dc level when v(out)={2*out}
            .meas dc twice param='2*level'
            """));
        Assert.Equal([1e3, 3e3, 1e3, 3e3], result.Steps.Select(step => step["r"]));
        Assert.Equal(["v-sweep", "v(out)"], result.Analyses[0].Vectors.Select(vector => vector.Name));
        foreach (var (index, ohms) in ((double[])[1e3, 3e3, 2e3, 6e3]).Index())
            Near.Equal(1 + ohms / 3e3, result.Measurements[$"twice[{index}]"], 1e-9);
    }

    [Fact]
    public void Periodic_analyses_are_commands_too()
    {
        RunResult result = Run("pss fund=1k\nmeas pss peak max v(out)\npac lin 1 10 10\nmeas pac gain find vm(out) at=10\npnoise "
            + "v(out) v1 dec 1 1 10");
        Assert.Equal(["pss", "pac", "pnoise"], result.Analyses.Select(analysis => analysis.Type));
        Near.Equal(0.75 / Math.Sqrt(1 + Math.Pow(2 * Math.PI * 1e3 * 75e-6, 2)), result.Measurements["peak"], 2e-3);
        Near.Equal(0.75 / Math.Sqrt(1 + Math.Pow(2 * Math.PI * 10 * 75e-6, 2)), result.Measurements["gain"], 1e-5);
    }

    [Fact]
    public void Reset_draws_random_parameters_anew_and_repeatably()
    {
        const string Text = "t\nv1 a 0 {agauss(0,1,1)}\n.control\nrepeat 3\nreset\nop\nprint a\nend\n.endc";
        string printed = DeckRun.Execute(Deck.Parse(Text)).Printed;
        Assert.Equal(3, printed.Split('\n', StringSplitOptions.RemoveEmptyEntries).Distinct().Count());
        Assert.Equal(printed, DeckRun.Execute(Deck.Parse(Text)).Printed);
        Assert.NotEqual(printed, DeckRun.Execute(Deck.Parse(Text, new DeckOptions { Seed = 1 })).Printed);
    }

    [Fact]
    public void A_failed_line_leaves_no_stale_value()
    {
        RunResult result = Run("let x = 0\ndc v1 0 1 1\nforeach level 0.3 5\nmeas dc at when v(out)=$level\nlet x = at\necho row "
            + "$&x\nend\nprint v(c)");
        Assert.EndsWith("row 0.4\nrow nan\n", result.Printed);
        Assert.True(double.IsNaN(result.Measurements["at"]));
        Assert.Contains("deck:12: Measurement 'at' failed", result.Warnings[0]);
    }

    [Theory]
    [InlineData("tran 1u $&stop", "no vector 'stop'")]
    [InlineData("foreach x 1 2", "has no 'end'")]
    [InlineData("source other.cir", "not supported")]
    [InlineData("while 1\nend", "200,000 loop passes")]
    [InlineData("while 1\nop\nend", "Nothing in this loop changes")]
    [InlineData("while pi lt 4\nop\nlet x = pi\nend", "Nothing in this loop changes")]
    [InlineData("while sunif(0) < 2\nend", "Does this loop end?")]
    [InlineData("repeat 1e9\nend", "200,000 loop passes")]
    [InlineData("let x = vector(1e10)", "points in a vector")]
    [InlineData("tran 1f 1", "limit")]
    public void A_failed_analysis_or_a_limit_fails_the_run(string script, string cause)
    {
        string message = Assert.Throws<InputException>(() => Run(script)).Message;
        Assert.StartsWith("deck:9: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("while n < 20\nop\nlet n = n + 1\nend")]
    [InlineData("set name = n\nwhile n < 20\nlet $name = n + 1\nend")]
    [InlineData("while 1\nlet n = n + 1\nif n = 20\nbreak\nend\nend")]
    public void A_loop_that_ends_is_not_taken_for_endless(string loop) =>
        Assert.EndsWith("20\n", Run($"let n = 0\n{loop}\necho $&n").Printed);

    [Theory]
    [InlineData("alterparam r = 2k\nop", "only at the next 'reset'")]
    [InlineData("alter r1 = 2k\nreset", "undoes this change")]
    [InlineData("save v(otu)\nop", "Did you mean 'out'?")]
    [InlineData("shell touch made", "may not start a program")]
    public void What_may_surprise_gets_a_warning(string script, string expected) =>
        Assert.Contains(expected, Assert.Single(Run(script).Warnings));

    [Fact]
    public void A_deck_writes_only_where_it_may()
    {
        using var outside = new ScratchFolder();
        Directory.CreateSymbolicLink(folder.PathOf("link"), outside.Root);
        File.CreateSymbolicLink(folder.PathOf("dangling"), outside.PathOf("d"));
        string script = $"op\nwrite {outside.PathOf("a")}\nwrdata ../{Path.GetFileName(outside.Root)}/b out\necho x > link/c\n"
            + "echo x >> dangling\n"
            + "echo x > .hidden/e\necho x > deck.cir\necho x > Sub/Kept.txt";
        Deck deck = Deck.Load(folder.Write("deck.cir", $"{LowPass}.control\n{script}\n.endc"));
        RunResult result = DeckRun.Execute(deck, null, new ScriptOptions { WorkingFolder = folder.Root });
        Assert.Equal(6, result.Warnings.Count(warning => warning.Contains("is not written")));
        Assert.Empty(Directory.GetFileSystemEntries(outside.Root));
        Assert.Equal([folder.PathOf("Sub/Kept.txt")], result.Files);
        DeckRun.Execute(deck, null, new ScriptOptions { WorkingFolder = folder.Root, WritableFolders = [outside.Root] });
        Assert.Equal(4, Directory.GetFiles(outside.Root).Length);
    }

    [Fact]
    public void A_file_built_line_by_line_is_whole_or_untouched()
    {
        const string Script = "echo head > table.txt\necho pause\nop\necho row >> table.txt";
        string table = folder.Write("table.txt", "old\n");
        using var interrupt = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => DeckRun.Execute(Deck.Parse($"{LowPass}.control\n{Script}\n.endc"),
            new SimulationOptions { Cancellation = interrupt.Token },
                new ScriptOptions { WorkingFolder = folder.Root, Output = _ => interrupt.Cancel() }));
        Assert.Throws<InputException>(() => Run($"{Script}\nsource other.cir"));
        Assert.Throws<InputException>(() => Run("alter r2 = 1\necho head > table.txt\ndc nothing 0 1 1\necho row >> table.txt"));
        Assert.Equal("old\n", File.ReadAllText(table));
        Run(Script);
        Run("echo more >> table.txt");
        Assert.Equal("head\nrow\nmore\n", File.ReadAllText(table));
    }

    [Theory]
    [InlineData("binary")]
    [InlineData("ascii")]
    public void Ngspice_loads_the_raw_files(string type)
    {
        Run($"set filetype={type} appendwrite\nsave all @r2[i]\nop\nwrite own.raw\nac lin 3 0 2k\nwrite own.raw v(out) vdb(out)")
            .WriteRaw(folder.PathOf("all.raw"));
        Assert.Contains(type == "ascii" ? "Values:" : "Binary:", File.ReadAllText(folder.PathOf("all.raw")));
        foreach (string file in (string[])["own.raw", "all.raw"])
        {
            var plots = Ngspice.Plots("reader\nr1 a 0 1", $"load {folder.PathOf(file)}", "setplot op1");
            Near.Equal(0.75 / new System.Numerics.Complex(1, 2 * Math.PI * 2e3 * 75e-6), plots[0]["v(out)"][2], 1e-12);
            Near.Equal(-2.5e-4, plots[1]["i(v1)"][0], 1e-12);
            Near.Equal(2.5e-4, plots[1]["i(@r2[i])"][0], 1e-12);
        }
    }

    [Fact]
    public void Wrdata_lays_its_columns_out_as_ngspice_does()
    {
        const string Script = "ac dec 1 100 1k\nwrdata a.txt v(out) vdb(out)\nset wr_vecnames wr_singlescale\ndc v1 0 1 0.5\n"
            + "wrdata b.txt v(out) i(v1)";
        using var peer = new ScratchFolder();
        Ngspice.Run(peer, $"{LowPass}.control\n{Script}\n.endc\n.end\n");
        Run(Script);
        Assert.All((string[])["a.txt", "b.txt"],
            name => Assert.Equal(File.ReadAllText(peer.PathOf(name)), File.ReadAllText(folder.PathOf(name))));
    }

    [Fact]
    public void The_command_line_takes_ngspices_options_and_draws_the_plots()
    {
        string deck = folder.Write(
            "deck.cir", $"{LowPass}.control\nac dec 5 10 1meg\necho \"<b>said\"\nplot vdb(out) title \"Gain <i>\"\n.endc");
        var outcome = CommandLine.Run(
            "-b", deck, "-r", folder.PathOf("out.raw"), "-o", folder.PathOf("out.log"), "--html", folder.PathOf("out.html"));
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Output));
        Assert.Equal("<b>said\n", File.ReadAllText(folder.PathOf("out.log")));
        Assert.Contains("Plotname: AC Analysis", File.ReadAllText(folder.PathOf("out.raw")));
        string page = File.ReadAllText(folder.PathOf("out.html"));
        Assert.All((string[])["Gain &lt;i&gt;", "&lt;b&gt;said", "<svg"], part => Assert.Contains(part, page));
        Assert.Equal(2, CommandLine.Run("run", deck, "-r", deck).ExitCode);
    }

    private RunResult Run(string script) =>
        DeckRun.Execute(
            Deck.Parse($"{LowPass}.control\n{script}\n.endc"), null, new ScriptOptions { WorkingFolder = folder.Root });

    [GeneratedRegex(@"^(= .*|\S+ += +\S+)", RegexOptions.Multiline)]
    private static partial Regex Answer();
}
