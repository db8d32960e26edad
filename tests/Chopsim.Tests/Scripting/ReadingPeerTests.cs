using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Tests.Scripting;

/// <summary>Devices' readings, probes and noise vectors, on a circuit with every kind of element.</summary>
public class ReadingPeerTests
{
    private const string EveryKind = """
        every kind
        .options reltol=1e-5
        v1 a 0 dc 1 ac 1 pwl(0 1 1u 2)
        r1 a b 1k rm
        .model rm r kf=1e-12
        l1 b c 100u
        c1 c 0 100p
        d1 c 0 dm
        .model dm d rs=10 cjo=1n kf=1e-14
        q1 a c e k qm
        re e 0 1k
        .model qm npn rb=10 rc=1 re=1 kf=1e-14 cje=10p cjc=10p cjs=10p xcjc=0.5 tf=1n
        m1 a c s 0 nm w=10u l=1u nrd=1 nrs=1
        rs s 0 1k
        .model nm nmos level=54 version=4.8.2 rsh=10 rbodymod=1 rgatemod=1
        i1 0 f dc 1m sin(1m 1m 200k)
        rf f 0 1k
        e1 g 0 f 0 2
        rg g 0 1k
        g1 h 0 f 0 1m
        f1 h 0 v1 2
        rh h 0 1k
        h1 j 0 v1 100
        rj j 0 1k
        b1 k 0 v=-v(f)/10
        b2 k 0 i=v(f)*1m
        x1 a s c divider
        .subckt divider top bottom tap
        r1 top tap 100k
        r2 tap bottom 200k
        .ends

        """;

    private const string Currents = "@r1[i] @r1[p] @l1[i] @c1[i] @d1[id] @i1[current] @g1[i] @f1[i] @b1[i] @b2[i] @m1[id] "
        + "@r.x1.r1[i] @e1[i] @h1[p] @v1[i] @v1[p]";

    [Theory]
    [InlineData("", "op", $"{Currents} @i1[v] @i1[p] @q1[ic] @q1[ib] @q1[ie] @q1[p] @d1[p] @d1[c] @d1[area] @r1[temp] @qm[rb]")]
    [InlineData(".probe alli", "op", "i(r1) i(d1) i(g1) i(i1) i(m1:d) i(m1:s) i(q1:b) i(q1:e) i(x1:top) i(x1:tap)")]
    [InlineData(".probe alli", "ac lin 1 1meg 1meg", "mag(i(c1)) mag(i(m1:g)) mag(i(q1:c)) ph(i(x1:bottom))")]
    [InlineData(".probe vd(r1) vd(m1:1:3) vd(q1:c:b) vd(a,b) i(m1,3) i(d1,1)", "op",
        "vd_r1 v(vd_m1:d:s) v(vd_q1:c:b) v(vd_a:b) i(m1:s) i(d1:a)")]
    [InlineData(".probe p(r1) p(m1) p(v1)", "op", "v(r1:power) v(m1:power) v(v1:power)")]
    [InlineData("", "noise v(s) v1 dec 50 1 100 1",
        "onoise_total_r1_thermal onoise_total_r1_1overf inoise_total_r1 onoise_total_d1_id onoise_total_d1_rs "
        + "inoise_total_d1_1overf onoise_total_q1_ib onoise_total_q1_ic onoise_total_q1_rb onoise_total_q1_re "
        + "onoise_total_q1_1overf onoise_total.m1.id onoise_total.m1.1overf inoise_total.m1.rs onoise_total.m1.rg "
        + "onoise_total.m1.rbpb onoise_total.m1.rbsb onoise_total_rs_1overf onoise_total_r.x1.r2 noise1.onoise.m1.id[3]")]
    [InlineData(".options sqrnoise", "noise v(s) v1 dec 50 1 100 1",
        "inoise_total onoise_total_r1 noise1.inoise_spectrum[3] noise1.onoise_d1_id[3]")]
    public void A_single_value_is_ngspices(string cards, string analysis, string names) =>
        Compare(cards, $"{analysis}\n" + Each(names, name => $"let x = {name}\nprint x"), names, 3e-3);

    [Theory]
    [InlineData("dc v1 1 2 0.125", "dc", "1.5", $"{Currents} @v1[dc] @q1[ib] @q1[ie]")]
    [InlineData("dc i1 1m 2m 0.125m", "dc", "1.5m", "@i1[current] @i1[dc] @i1[p] @g1[i]")]
    [InlineData("tran 0.5n 1u", "tran", "0.3u", $"{Currents} @d1[capcur] @l1[flux]")]
    public void A_saved_reading_is_ngspices(string analysis, string type, string at, string names) => Compare("",
        $"save all {names}\n{analysis}\n" + Each(names, name => $"let y = {name}\nmeas {type} x find y at={at}"), names, 1e-2);

    [Fact]
    public void A_pins_saved_current_is_what_an_ammeter_reads()
    {
        var tran = DeckRun.Execute(Deck.Parse(EveryKind + """
            c2 a 0 c='100p*(1+v(f))'
            c3 a 0 q='100p*v(a)^2'
            s1 a 0 a 0 sw
            .model sw sw vt=1.2 ron=1k
            .options savecurrents
            .probe alli p(q1) p(d1)
            .save all @q1[p] @d1[p]
            .tran 2n 1u
            """)).Analyses[0];
        int point = tran["time"].Real.Count(time => time < 0.3e-6);
        (string Saved, string Probed)[] pairs =
        [
            ("@q1[ic]", "i(q1:c)"), ("@q1[ib]", "i(q1:b)"), ("@q1[ie]", "i(q1:e)"), ("@q1[is]", "i(q1:s)"),
            ("@q1[p]", "q1:power"), ("@d1[p]", "d1:power"),
            ("@c2[i]", "i(c2)"), ("@c3[i]", "i(c3)"), ("@s1[i]", "i(s1)"),
        ];
        foreach (var (saved, probed) in pairs)
            Near.Equal(tran[probed][point], tran[saved][point], 2e-3, what: saved);
    }

    private static string Each(string names, Func<string, string> line) => string.Join('\n', names.Split(' ').Select(line));

    private static void Compare(string cards, string script, string names, double tolerance)
    {
        using var folder = new ScratchFolder();
        string deck = $"{EveryKind}{cards}\n.control\n{script}\n.endc\n.end\n";
        RunResult result = DeckRun.Execute(Deck.Parse(deck));
        Assert.Empty(result.Warnings);
        double[] theirs = Values(Ngspice.Run(folder, deck)), ours = Values(result.Printed);
        Assert.Equal((names.Split(' ').Length, theirs.Length), (theirs.Length, ours.Length));
        foreach (var (index, name) in names.Split(' ').Index())
            Near.Equal(theirs[index], ours[index], tolerance, what: name);

        static double[] Values(string text) => [.. Regex.Matches(text, @"^x += +(\S+)", RegexOptions.Multiline)
            .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))];
    }
}
