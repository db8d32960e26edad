using Chopsim.Circuits;
using Chopsim.Netlists;

namespace Chopsim.Tests.Models;

public class ModelInputTests
{
    private const string Mosfet = "m1 a a 0 0 card w=1u l=1u";

    [Theory]
    [InlineData(Mosfet, "nmos level=54 capmod=1", 4, "capmod=1 is not implemented")]
    [InlineData(Mosfet, "nmos level=54 mobmod=3", 4, "mobmod=3 is not implemented")]
    [InlineData(Mosfet, "nmos level=54 tnoimod=2", 4, "tnoimod=2 is not implemented")]
    [InlineData(Mosfet, "nmos level=54 rbodymod=2", 4, "rbodymod=2 is not implemented")]
    [InlineData(Mosfet, "nmos level=54 lambda=1e-5", 4, "lambda is not implemented")]
    [InlineData(Mosfet, "nmos level=54 toxe=0", 4, "toxe must be positive")]
    [InlineData(Mosfet, "nmos level=49", 4, "BSIM3")]
    [InlineData(Mosfet, "nmos", 4, "level=1")]
    [InlineData(Mosfet, "nmos level=54 lint=0.6u", 3, "effective channel length")]
    [InlineData(Mosfet + " trnqsmod=1", "nmos level=54", 3, "trnqsmod=1 is not implemented")]
    [InlineData(Mosfet + " nf=0.5", "nmos level=54", 3, "nf")]
    [InlineData(Mosfet + " delvtoo=1", "nmos level=54", 3, "Did you mean 'delvto'?")]
    [InlineData("d1 a 0 card", "d level=2", 4, "level=2 is not implemented")]
    [InlineData("d1 a 0 card", "d n=0", 4, "n must be positive")]
    [InlineData("d1 a 0 card area=0", "d", 3, "positive area")]
    [InlineData("q1 a a 0 card", "npn level=4", 4, "level=4 is not implemented")]
    [InlineData("q1 a a 0 card", "npn rco=10", 4, "rco=10 is not implemented")]
    public void What_cannot_be_modelled_is_named_with_its_line(string element, string card, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Compile(element, card));
        Assert.Contains(cause, error.Message);
        Assert.StartsWith($"deck:{line}:", error.Message);
    }

    [Theory]
    [InlineData("m1 a b 0 0 card ic=1,2", "nmos level=54")]
    [InlineData("q1 a b 0 card ic=2,1", "npn")]
    public void Initial_conditions_reach_the_circuit(string element, string card) =>
        Assert.Equal([(1, 0, 1.0), (2, 0, 2.0)],
            Compile($"{element}\nr1 b 0 1", card).InitialValues.Select(ic => (ic.Plus, ic.Minus, ic.Value)).Order());

    [Fact]
    public void An_unknown_model_parameter_is_a_warning() =>
        Assert.Contains("Did you mean 'nfactor'?", Assert.Single(Compile(Mosfet, "nmos level=54 nfacter=2").Warnings));

    [Fact]
    public void The_foundries_common_transistors_raise_no_warning()
    {
        Assert.Empty(CurveTracer.Compile(Libraries.Gf180("typical"), 27,
            [.. ((string[])["nfet_03v3", "pfet_03v3", "nfet_06v0", "pfet_06v0"])
                .Select(name => new Specimen('x', $"{name} w=2u l=1u", 0, 0, 0, 0))]).Warnings);
        Assert.Empty(CurveTracer.Compile(Libraries.Sky130(), 27,
            [.. ((string[])["nfet_01v8", "pfet_01v8", "nfet_01v8_lvt", "pfet_01v8_hvt", "nfet_g5v0d10v5"])
                .Select(name => new Specimen('x', $"sky130_fd_pr__{name} w=2 l=1", 0, 0, 0, 0))]).Warnings);
    }

    private static Circuit Compile(string element, string card) =>
        CircuitCompiler.Compile(Deck.Parse($"title\nv1 a 0 1\n{element}\n.model card {card}\n").Flat);
}
