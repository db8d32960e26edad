using System.Numerics;
using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Catalog;

public partial class CatalogPeerTests
{
    // With an offset, ngspice would start from a saturated operating point and need seconds of simulated time to recover.
    [Theory]
    [InlineData("voltage-servo-ccia")]
    [InlineData("current-servo-cbia")]
    [InlineData("compact-ccia")]
    public void NgspiceRunsTheDeckAndAgreesOnGain(string name)
    {
        const double Tone = 500, Amplitude = 1e-4, Step = 0.5e-6;
        string deck = BuiltInAmplifier.Get(name).Standalone(new Dictionary<string, string> { ["vos1"] = "0" });
        string circuit = OwnCards().Replace(deck, "").Replace("dc 0 ac 1", "sin(0 0.1m 500)");
        Complex[] output = Ngspice.Plots($"{circuit}.options method=gear reltol=1e-4 gmin=1e-18",
            "tran 0.5u 4m 2m 0.5u\nlet out = v(op) - v(om)\nlinearize out")[0].Single(vector => vector.Key is "out" or "v(out)")
                .Value[..^1];
        Complex peer =
            output.Select((v, i) => v * Complex.FromPolarCoordinates(2.0 / output.Length, -2 * Math.PI * Tone * Step * i))
            .Aggregate(Complex.Add) * Complex.ImaginaryOne / Amplitude;

        Near.Equal(peer, new Simulator(Deck.Parse(deck)).SteadyState().Ac([Tone])["v(op,om)"][0], 0.003);
    }

    [GeneratedRegex(@"^\.(amplifier|pss|pac|pnoise|end)\b.*\n(\+.*\n)*", RegexOptions.Multiline)]
    private static partial Regex OwnCards();
}
