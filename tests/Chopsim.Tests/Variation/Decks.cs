namespace Chopsim.Tests.Variation;

/// <summary>Amplifiers small enough for hundreds of samples, with closed forms.</summary>
internal static class Decks
{
    /// <summary>Gain cin/cf round an ideal differential op amp whose output common mode is fixed.</summary>
    public const string Capacitive = """
        Capacitive feedback
        .param cin=10p cf=100f
        Vp ip 0 0
        Vm im 0 0
        Cin1 ip sp {cin}
        Cin2 im sm {cin}
        Cf1 sp om {cf}
        Cf2 sm op {cf}
        Rb1 sp 0 1e15
        Rb2 sm 0 1e15
        Ep op 0 sp sm 1e8
        Em om 0 sm sp 1e8
        .amplifier input=ip,im output=op,om

        """;

    /// <summary>A noisy resistor, an offset, a gain of k and a 1 MΩ load on the supply.</summary>
    public const string Buffer = """
        Buffer
        .param k=10 vos=0 rail=2
        Vdd vdd 0 {rail}
        Rload vdd 0 1meg
        Vp ip 0 0
        Vm im 0 0
        Vos ip a {vos}
        Rn a b 100k
        Cn b 0 1p
        Ep op 0 b im {k/2}
        Em om 0 im b {k/2}
        .amplifier input=ip,im output=op,om supply=vdd

        """;

    /// <summary>
    /// A chopped, limiting stage: its steady state takes Newton's method, so it shows any dependence on the start.
    /// </summary>
    public const string Chopped = """
        Chopped stage
        .param vos={agauss(0, 2m, 1)} gm=20u
        Vp ip 0 0
        Vm im 0 0
        Vck ck 0 pulse(-1 1 0 1u 1u 49u 100u)
        B1 0 op i={v(ck)*1u*tanh(gm/1u*(v(ck)*v(ip,im) + vos))}
        R1 op 0 {gauss(1meg, 0.01, 1)}
        C1 op 0 100p
        .amplifier input=ip,im output=op

        """;
}
