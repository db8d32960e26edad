using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>BSIM4 against ngspice on the foundries' cards.</summary>
public class Bsim4PeerTests
{
    private static readonly string[] Quantities =
        ["id", "gm", "gds", "gmbs", "vth", "vdsat", "cgg", "cgs", "cgd", "cdd", "cdg", "cbg", "capbd", "capbs", "qg", "qb", "qd"];

    private static readonly string[] Gf180Sizes =
    [
        "w=0.22u l=0.28u",
        "w=10u l=0.28u ad=4.4p as=4.4p pd=20.88u ps=20.88u nrd=0.018 nrs=0.018",
        "w=2u l=4u ad=0.58p as=0.58p pd=4.58u ps=4.58u",
        "w=120u l=3u nf=12 ad=10.8p as=12.6p pd=122u ps=142u nrd=0.0015 nrs=0.0015 m=3",
        "w=1u l=20u ad=0.4p as=0.3p pd=2.8u ps=0.5u sa=0.5u sb=1u",
    ];

    [Theory]
    [InlineData("typical", -20, 27, 85)]
    [InlineData("ff", -20)]
    [InlineData("ss", 85)]
    [InlineData("fs", 85)]
    [InlineData("sf", -20)]
    public void Gf180_core_transistors(string corner, params int[] celsius) => new Agreement { Observe = Quantities, InexactBodySlopes = true }
        .Compare(Gf180(corner), [.. celsius], [.. Mosfets('x', "nfet_03v3", 3.3, 12, Gf180Sizes), .. Mosfets('x', "pfet_03v3", -3.3, 12, Gf180Sizes)])
        .Verify();
}
