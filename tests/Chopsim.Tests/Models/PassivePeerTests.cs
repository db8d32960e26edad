using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>The foundries' resistors and capacitors: their laws against ngspice, their noise against Nyquist.</summary>
public class PassivePeerTests
{
    [Fact]
    public void Gf180_passives() => Check(
        Gf180("typical", "res_typical", "mimcap_typical", "moscap_typical"),
        [.. ((string[])["ppolyf_u", "npolyf_u", "ppolyf_s", "ppolyf_u_1k", "ppolyf_u_2k", "ppolyf_u_3k", "nplus_u", "nwell"])
            .Select(name => $"{name} r_width=2u r_length=50u")],
        [.. ((string[])["cap_mim_1f0_m3m4_noshield", "cap_mim_2f0_m4m5_noshield",
            "cap_nmos_03v3", "cap_pmos_03v3", "cap_nmos_06v0_b"])
            .Select(name => $"{name} c_width=10u c_length=20u")]);

    [Fact]
    public void Sky130_passives() => Check(
        Sky130(),
        ["sky130_fd_pr__res_high_po w=1 l=50", "sky130_fd_pr__res_xhigh_po w=1 l=50", "sky130_fd_pr__res_high_po w=0.35 l=5 m=2"],
        ["sky130_fd_pr__cap_mim_m3_1 w=10 l=20", "sky130_fd_pr__cap_mim_m3_2 w=10 l=20 m=3"]);

    private static void Check(string header, string[] resistors, string[] capacitors)
    {
        double[] volts = [0.01, 0.7, 2];
        new Agreement
        {
            ComparesNoise = (_, _, _) => false,
            // ngspice drops the temperature coefficients on a behavioural resistor's card, which has tnom=25.
            Compares = (specimen, celsius) => celsius == 25 || !specimen.Rest.Contains("xhigh"),
        }
            .Compare(header, [-20, 25, 85],
            [
                .. resistors.SelectMany(line => volts.Select(v => new Specimen('x', line, v + 0.5, 0.5, 0))),
                .. capacitors.SelectMany(line => volts.Select(v => new Specimen('x', line, v, 1))),
            ])
            .Verify();

        Specimen[] atRest = [.. resistors.Select(line => new Specimen('x', line, 0, 0, 0))];
        foreach (var (specimen, reading) in atRest.Zip(CurveTracer.Measure(header, 27, atRest)))
            Near.Equal(-4 * Physics.Boltzmann * 300.15 * reading.Admittance[1, 0, 0].Real,
                reading.Noise[1, 0], 1e-3, what: $"{specimen}");
    }
}
