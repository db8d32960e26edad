using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Analyses.Sensitivity;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

/// <summary>Periodic sensitivities by the adjoint, against central differences of whole simulations.</summary>
public class PeriodicSensitivityTests
{
    private const double Frequency = 30;

    [Theory]
    [InlineData("ccia-servo.cir", "v(op,om)", "i(ep)")]
    [InlineData("ccia-boosted.cir", "v(op,om)", "i(ep)")]
    [InlineData("open-loop-chopper.cir", "v(op,om)", "i(ep)")]
    [InlineData("sample-hold.cir", "v(out)", "i(vin)")]
    [InlineData("two-channel.cir", "v(ap,am)", "i(ep)")]
    [InlineData("gf180/folding.cir", "v(out)", "i(vdd)")]
    [InlineData("gf180/ccia.cir", "v(op,om)", "i(vdd)")]
    public void Those_of_a_reference_deck_agree(string name, string output, string current)
    {
        var options = new DeckOptions { PdkRoot = name.Contains('/') ? Folders.Shared("pdk") : null };
        Deck deck = Deck.Load(Folders.Repository($"tests/reference/{name}"), options);
        string input = deck.Flat.Elements.First(element => element.Source?.AcMagnitude > 0).Name;

        // A little input makes the means and the ripple depend on everything.
        Check(deck.WithValue(input, deck.Element(input).Source.Dc.GetValueOrDefault() + 1e-3), output, input, current, null);
    }

    [Fact]
    public void Those_by_the_draws_of_a_mismatched_transistor_amplifier_agree()
    {
        var options = new DeckOptions
        {
            PdkRoot = Folders.Shared("pdk"),
            Seed = 3,
            Parameters = new Dictionary<string, string> { ["sw_stat_mismatch"] = "1" },
        };
        Check(Deck.Load(Folders.Repository("tests/reference/gf180/ccia.cir"), options), "v(op,om)", "vin", "i(vdd)", ["draw:*"]);
    }

    // For each quantity, the two parameters that move it most.
    private static void Check(Deck deck, string output, string input, string current, string[] parameters)
    {
        string[] names = ["mean", "ripple", "current", "gain", "noise"];
        deck = deck.WithLines(".options reltol=1e-6");
        SteadyState orbit = new Simulator(deck).SteadyState();
        SensitivityResult result = orbit.Sensitivities(
        [
            PeriodicQuantity.Mean(output), PeriodicQuantity.Harmonic(output, 1), PeriodicQuantity.Mean(current),
            PeriodicQuantity.Gain(output, input, Frequency), PeriodicQuantity.Noise(output, Frequency),
        ], parameters ?? [.. deck.Elements.Select(each => each.Name[0]).Intersect("rcgixv").Select(letter => $"{letter}*")]);

        Complex[] Measure(Deck changed)
        {
            SteadyState near = new Simulator(changed).SteadyState(null, orbit);
            NoiseResult noise = near.Noise(output, input, [Frequency]);
            return
            [
                near.Harmonic(output, 0), near.Harmonic(output, 1), near.Harmonic(current, 0), noise.Gain[0],
                noise["onoise_spectrum"][0],
            ];
        }

        var list = new ParameterList(deck);
        double Unit(VariedParameter each) => parameters is null ? 0.002 * Math.Abs(each.Value) : 0.2;
        double Moves(VariedParameter each, int quantity) => result[each.Name][quantity].Magnitude * Unit(each);
        var largest =
            names.Select((_, i) => result.Parameters.OrderByDescending(each => Moves(each, i)).Take(2).ToArray()).ToArray();
        foreach (VariedParameter parameter in largest.SelectMany(pair => pair).Distinct().Where(each => Unit(each) > 0))
        {
            var shifted = list.Named([parameter.Name]).Single().Shifted;
            Complex[] up = Measure(shifted(Unit(parameter))), down = Measure(shifted(-Unit(parameter)));
            for (int i = 0; i < names.Length; i++)
            {
                // A small sensitivity is held to a thousandth of the largest, or to the simulations' own error.
                double floor = 1e-3 * Moves(largest[i][0], i) + 1e-7 * up[i].Magnitude + (i < 2 ? 1e-11 : 1e-19);
                Near.Equal((up[i] - down[i]) / 2, result[parameter.Name][i] * Unit(parameter), 0.01, floor,
                    $"{names[i]} by {parameter.Name}");
            }
        }
    }
}
