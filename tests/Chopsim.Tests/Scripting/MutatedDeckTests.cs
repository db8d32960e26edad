using System.Text.RegularExpressions;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Scripting;
using Chopsim.Tests.Netlists;
using CsCheck;

namespace Chopsim.Tests.Scripting;

/// <summary>A damaged deck runs or is refused with a message: it never crashes or hangs.</summary>
public partial class MutatedDeckTests
{
    private const string Elements = """
        elements
        .option scale=1u temp=30
        .model n.1 nmos level=54 version=4.6.2 lmin=0.1u lmax=9u wmin=1u wmax=99u
        .model q npn bf=50
        .model sw sw vt=1 ron=1
        .model poly r rsh=100
        .param w=agauss(5,0.1,3) f(x)={x*2}
        V1 a 0 dc=1 ac 1 90 pwl(0 0 1u 1) r=0
        M1 a a 0 0 n w={w} l=1 nf=2
        Q1 a b 0 0 q 2 off
        R1 a b poly l=10 w=1
        R2 b c r='1k*(2+tanh(v(b,c)))'
        C1 c 0 c='1p*(1+v(c)**2)'
        S1 c d a 0 sw on
        L1 d 0 1u
        L2 e 0 1u
        K1 L1 L2 0.5
        G1 e 0 poly(2) a 0 b 0 0 1m 1m
        E1 f 0 table {v(a)} = (0,0) (1,2)
        H1 g 0 V1 {f(2)}
        .step param w list 2 3
        .dc v1 0 1 0.5
        .tf v(b) v1
        .noise v(b) v1 oct 1 1 4
        .save all @m1[gm]
        .meas dc top max par('v(b)*w') from=0 to=1
        .print dc v(b) i(v1)
        """;

    private const string Control = """
        control
        .param r=1k
        .csparam k={r/2}
        V1 in 0 dc 1 ac 1 sin(0 1 1k)
        R1 in out {r}
        C1 out 0 100n
        .control
        define half(x) x/2
        compose values start=1 stop=2 lin=2
        set names = ( a b ) units=degrees
        let total = vector(2)
        let n = 0
        foreach size $&values
          alterparam r = $size
          reset
          alter @v1[sin] = [ 0 $size 1k ]
          alter c1 = 1u * $size
          save all @c1[i]
          tran 100u 1m
          meas tran delay trig v(in) val=0.1 rise=1 targ v(out) val='0.1' cross=last
          meas tran level find v(out) when v(in)=0.5 td=1u
          let total[n] = half(delay) + mean(deriv(v(in,out))[1,3])
          let n = n + 1
          if n gt 1 and $?names
            echo "$names[1] {$curplot}.x $&total[0]" >> log.txt
          else
            continue
          end
        end
        fourier 1k v(out)
        linearize out
        fft out
        reset
        ac dec 1 1 100
        print vdb(out) cph(out) @r1[resistance] k tran1.in[0]
        plot vp(out) vs frequency xlimit 1 10 title "a b"
        show r : all
        wrdata out.txt all
        write out.raw v(out) tran1.all
        setplot previous
        destroy all
        .endc
        """;

    private static readonly string[] Junk =
        ["", " ", "\n", "\n+", "(", ")", "{", "}", "'", "\"", "=", ",", "$", "$&", "[", "]", "@", ".", "-", "0", "-1", "1e308",
            "1e-320", ">", "µ", "\\"];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_mutated_deck_runs_or_is_refused(int sample)
    {
        string original = ((string[])[DialectTests.Sample, Elements, Control])[sample];
        string[] tokens = [.. Tokens().Matches(original).Select(match => match.Value)];
        using var folder = new ScratchFolder();
        Assert.Empty(Run(original).Warnings);

        Gen<string> replacement = Gen.OneOf(Pick(Junk), Pick(tokens));
        var edits = Gen.Select(Gen.Int[0, tokens.Length - 1], Gen.Int[0, 3], replacement).Array[1, 3];
        var random = new PCG(1, (ulong)sample);
        List<string> crashes = [];
        int count = int.TryParse(Environment.GetEnvironmentVariable("CHOPSIM_MUTATIONS"), out int asked) ? asked : 600;
        for (int i = 0; i < count && crashes.Count < 12; i++)
        {
            string[] mutated = [.. tokens];
            foreach (var (at, how, text) in edits.Generate(random, null, out _))
            {
                mutated[at] = how switch { 0 => "", 1 => mutated[at] + text, _ => text };
                // Cuts the line short.
                for (int next = at + 1; how == 3 && next < mutated.Length && mutated[next] != "\n"; next++)
                    mutated[next] = "";
            }
            if (Record.Exception(
                () => Run(string.Concat(mutated))) is not (null or InputException or ConvergenceException) and var crash)
            {
                string changed = string.Join(" | ", string.Concat(mutated).Split('\n').Except(original.Split('\n')));
                string place = crash.StackTrace.Split('\n').FirstOrDefault(line => line.Contains(".cs"));
                crashes.Add($"{changed}\n  {crash.Message}{place}");
            }
        }
        Assert.True(crashes.Count == 0, string.Join('\n', crashes));

        RunResult Run(string text)
        {
            // Far beyond any honest run, so that a hang fails the test instead of stalling it.
            using var hang = new CancellationTokenSource(TimeSpan.FromSeconds(60));
            return DeckRun.Execute(
                Deck.Parse(text), new SimulationOptions { Threads = 1, Cancellation = hang.Token },
                    new ScriptOptions { WorkingFolder = folder.Root });
        }
    }

    private static Gen<string> Pick(string[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    [GeneratedRegex(@"\w+|\W")]
    private static partial Regex Tokens();
}
