namespace Chopsim.Tests.Models;

/// <summary>
/// Invented BSIM4 cards, mostly of defaults, that reach the selectors and effects which the foundries' cards leave out.
/// </summary>
public static class Variants
{
    private const string Drawn = "w=4u l=0.3u nf=2 ad=1p as=2p pd=5u ps=10u nrd=0.1 nrs=0.2";

    private static readonly (string Card, string Line)[] All =
    [
        ("", "w=1u l=1u"),
        ("mobmod=1 xpart=0.5 diomod=0 bvs=2.3 fnoimod=0 kf=1e-27 af=1.3 ef=0.9", Drawn),
        ("mobmod=2 xpart=1 diomod=2 bvs=0.3 ijthsrev=1e-9 ijthsfwd=1e-15", Drawn),
        ("rdsmod=1 rsh=10 prwb=0.1 rdw=300 rswmin=20 prt=50 ngate=1e20", Drawn),
        ("rgatemod=2 rshg=5 rbodymod=1 rbpb=500 rbdb=200", Drawn),
        ("rgatemod=3 rshg=5 xgw=0.2u ngcon=2 cgsl=1e-10 cgdl=2e-10 cgbo=1e-10", Drawn),
        ("tnoimod=1 rsh=100", Drawn),
        ("tnoimod=1", "w=1u l=0.3u"),
        ("igcmod=1 igbmod=1 toxe=1.5n dlcig=10n ngate=1e20 tnom=20", Drawn),
        ("igcmod=2 toxe=1.5n dlcig=10n pigcd=2 vfbsdoff=0.1 tvfbsdoff=1e-3", Drawn),
        ("a1=0.3 a2=0.6 pvag=1 dwg=5n dwb=5n dvt0w=1 dvt1w=1e6 k3b=2 b0=0.1u b1=1u ags=0.3 vtl=5e4 ud=1e15 up=0.3 lp=0.2u",
            Drawn),
        ("a1=-0.1 alpha0=1e-6 beta0=8 agidl=1e-8 bgidl=5e8 egidl=0.2 jtss=1e-3 jtssws=1e-9 njtssw=10 vtss=3 tnjts=0.3", Drawn),
        .. Enumerable.Range(0, 11).Select(geometry =>
            ($"geomod={geometry} dmcg=0.2u dmci=0.3u dmdg=0.15u dmcgt=0.02u", $"w=12u l=0.5u nf={(geometry < 9 ? 3 : 4)}")),
        ("dmcg=0.2u", "w=12u l=0.5u nf=4"),
        ("dmcg=0.2u permod=0", "w=12u l=0.5u nf=4 min=1 pd=3u"),
        ("", "w=3u l=0.5u ad=0 as=1p pd=0 ps=1u"),
        ("", "w=3u l=0.5u ad=0 as=0 pd=0 ps=0"),
    ];

    public static TheoryData<string> Versions => ["4.5", "4.6.5", "4.7", "4.8"];

    internal static string Cards(string version) => string.Concat(All.Select((variant, i) =>
        $".model n{i} nmos level=54 version={version} {variant.Card}\n"
        + $".model p{i} pmos level=54 version={version} {variant.Card}\n"));

    /// <summary>The parameters on a specimen's card, if it is one of these.</summary>
    internal static string Card(Specimen specimen) =>
        int.TryParse(specimen.Rest.Split(' ')[0][1..], out int index) ? All[index].Card : "";

    internal static IEnumerable<Specimen> Specimens(int biases) => All.SelectMany((variant, i) =>
        Libraries.Mosfets('m', $"n{i}", 1.8, biases, variant.Line)
            .Concat(Libraries.Mosfets('m', $"p{i}", -1.5, biases, variant.Line)));
}
