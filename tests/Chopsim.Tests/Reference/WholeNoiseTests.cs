using System.Text.Json;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Reference;

/// <summary>The noise of whole amplifiers, against a separate calculation from ngspice's orbit and admittances.</summary>
public class WholeNoiseTests
{
    [Theory]
    [InlineData("ccia.cir")]
    [InlineData("ccia_top_level.spice")]
    public void The_total_and_the_largest_contributors_agree(string name)
    {
        JsonElement want =
            JsonElement.Parse(File.ReadAllText(Folders.Repository("tests/reference/gf180/whole-noise.json"))).GetProperty(name);
        double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(each => each.GetDouble())];
        var options = new DeckOptions { PdkRoot = Folders.Shared("pdk") };
        Deck deck = name == "ccia.cir"
            ? Deck.Load(Folders.Repository("tests/reference/gf180/ccia.cir"), options)
            : Deck.Load(Folders.Shared($"decks/hall-sensor/{name}"), options)
                .WithParameters(new Dictionary<string, double> { ["vd"] = 0 }).WithLines(".options gmin=1e-12");

        NoiseResult noise = new Simulator(deck).SteadyState()
            .Noise(want.GetProperty("output").GetString(), "vin", Numbers(want.GetProperty("frequency")));

        foreach (var (point, density) in Numbers(want.GetProperty("onoise")).Index())
            Near.Equal(density, noise["onoise_spectrum"].Real[point], 0.001, what: "output noise");
        foreach (var (point, density) in Numbers(want.GetProperty("inoise")).Index())
            Near.Equal(density, noise["inoise_spectrum"].Real[point], 0.001, what: "input noise");
        foreach (JsonProperty element in want.GetProperty("contributors").EnumerateObject())
        {
            NoiseContributor contributor = noise.Contributors.Single(each => each.Element == element.Name);
            foreach (var (point, power) in Numbers(element.Value).Index())
                Near.Equal(Math.Sqrt(power), Math.Sqrt(contributor.Total(point)), 0.001, what: element.Name);
        }
    }
}
