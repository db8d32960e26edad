using System.Xml.Linq;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Netlists;

namespace Chopsim.Tests.Catalog;

public class CatalogDeckTests
{
    public static TheoryData<string> Names => Amplifier.Names;

    [Theory, MemberData(nameof(Names))]
    public void EveryParameterSaysWhereItComesFrom(string name)
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get(name);
        Deck deck = amplifier.Load();
        Assert.Empty(deck.Warnings);
        Assert.Equal(deck.Parameters.Keys.Order(),
            amplifier.Parameters.Select(parameter => parameter.Name).Append("mismatch").Order());
    }

    [Theory, MemberData(nameof(Names))]
    public void EveryDefaultIsInItsOwnRange(string name)
    {
        BuiltInAmplifier block = BuiltInAmplifier.Get(name);
        foreach (BuiltInAmplifier amplifier in block.Processes.Select(process => block.OnProcess(process.Name)).Append(block))
            Assert.All(amplifier.Parameters, each => Assert.Null(each.Objection(amplifier.Defaults[each.Name])));
    }

    [Theory, MemberData(nameof(Names))]
    public void FittedParametersAndFittedFiguresNameEachOther(string name)
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get(name);
        Assert.Equal(
            amplifier.Parameters.Where(parameter => parameter.IsFitted).Select(parameter => parameter.Name).Order(),
            amplifier.Paper.Figures.Select(figure => figure.FittedBy).OfType<string>().Distinct().Order());
    }

    [Theory, MemberData(nameof(Names))]
    public void MismatchIsOffUntilAskedFor(string name)
    {
        Deck nominal = Amplifier.Load(name), varied = Amplifier.Load(name, "mismatch=1");
        Assert.Equal(Values(nominal.WithSeed(1)), Values(nominal.WithSeed(2)));
        Assert.Equal(Values(varied.WithSeed(1)), Values(varied.WithSeed(1)));
        Assert.NotEqual(Values(varied.WithSeed(1)), Values(varied.WithSeed(2)));
    }

    [Fact]
    public void CapacitorsDeviateIndependentlyByTheRootOfTheirSize()
    {
        Deck deck = Amplifier.Load("voltage-servo-ccia", "mismatch=1");
        double[] differences = [.. Enumerable.Range(1, 150).Select(seed => deck.WithSeed(seed).Elements)
            .Select(elements => elements.ToDictionary(element => element.Name, element => element.Value))
            .Select(values => (values["xcin.c1"] - values["xcin.c2"]).Value / 9e-12)];
        Near.Equal(Math.Sqrt(2) * 0.001 / 3, Math.Sqrt(differences.Average(d => d * d)), 0.2);
    }

    [Theory, MemberData(nameof(Names))]
    public void StandaloneDeckIsTheSameCircuitAtEverySetting(string name)
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get(name);
        Assert.Equal(Values(amplifier.Load()), Values(Deck.Parse(amplifier.Standalone())));
        foreach (AmplifierParameter choice in amplifier.Parameters.Where(parameter => parameter.Choices is not null))
        {
            var settings = new Dictionary<string, string> { [choice.Name] = choice.Choices.Split(',', ' ')[0] };
            Deck deck = amplifier.Load(new DeckOptions { Parameters = settings });
            Assert.Equal(Values(deck), Values(Deck.Parse(amplifier.Standalone(settings))));
            Assert.Equal("svg", XElement.Parse(amplifier.BlockDiagram(deck)).Name.LocalName);
            Assert.Contains("gain_db", amplifier.Estimate(deck).Keys);
        }
    }

    [Fact]
    public void DiagramFollowsTheSwitches()
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get("negative-capacitance-ccia");
        Assert.Contains("loop 2", amplifier.BlockDiagram(amplifier.Load()));
        Assert.DoesNotContain("loop 2", amplifier.BlockDiagram(Amplifier.Load(amplifier.Name, "loop2=0")));
    }

    [Fact]
    public void PublishedValuesBelongToTheirVariantAndBand()
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get("compact-ccia");
        Deck deck = amplifier.Load();
        Assert.Equal(2.74e-6, amplifier.Published(deck)["noise_vrms"]);
        Assert.Equal(2.15e-6, amplifier.Published(Amplifier.Load(amplifier.Name, "servo=0"))["noise_vrms"]);
        Assert.Empty(amplifier.Published(Amplifier.Load(amplifier.Name, "cin=5p")));
        var otherBand = amplifier.Published(deck, AmplifierSetup.Read(deck) with { Band = (1, 50) });
        Assert.Contains("gain_db", otherBand.Keys);
        Assert.DoesNotContain("noise_vrms", otherBand.Keys);
    }

    private static string[] Values(Deck deck) =>
        [.. deck.Elements.Select(element => $"{element.Name} {string.Join(' ', element.Nodes)} {element.Value:R}")];
}
