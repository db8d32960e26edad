using Chopsim.Circuits;

namespace Chopsim.Tests.Circuits;

public class CircuitCompilerTests
{
    [Theory]
    [InlineData("v1 a 0 1\nv2 a 0 2", 3, "'v2' closes a loop of voltage sources and inductors with 'v1',")]
    [InlineData("v1 a 0 1\nvx x a 1\nl1 a b 1m\ne1 b 0 a 0 2", 5, "with 'v1', 'l1',")]
    [InlineData("r1 a 0 1k\nv1 a a 1", 3, "'v1' is shorted")]
    [InlineData("v1 input 0 1\ne1 out 0 inptu 0 2", 3,
        "Node 'inptu' floats: no DC path and no capacitance leads to ground. Did you mean 'input'?")]
    [InlineData("i1 0 a 1u", 2, "Node 'a' floats")]
    [InlineData("e1 a 0 d 0 1\nr1 b c 1k\nc1 b c 1p\nc2 c d 1p", 2, "Nodes 'd', 'b', 'c' float")]
    [InlineData("v1 a 0 1\ns1 a 0 ck 0 sw\n.model sw sw", 3, "Node 'ck' floats")]
    [InlineData("v1 a b 1\nr1 a b 1k", 2, "Nothing is connected to ground")]
    [InlineData("vsense a 0 1\nf1 a 0 vsens 2", 3, "Did you mean 'vsense'?")]
    [InlineData("r1 a 0 1k\nh1 b 0 r1 2", 3, "The current of 'r1' cannot be sensed")]
    [InlineData("r1 a 0 1k nosiy=0", 2, "Did you mean 'noisy'?")]
    [InlineData("r1 a 0 bare\n.model bare r tc1=1m", 2, "has no resistance")]
    [InlineData("r1 a 0 poly w=1u l=1u\n.model poly r rsh=10 dw=1u", 2, "both must be positive")]
    [InlineData("l1 a 0 1m\nl2 b 0 1m\nk1 l1 l2 1.1", 4, "between -1 and 1")]
    [InlineData("l1 a 0 1m\nk1 l1 l3 0.5", 3, "'l3'")]
    [InlineData("v1 a 0 1\ns1 a 0 a 0 ideal\n.model ideal sw ron=0", 4, "positive ron")]
    [InlineData("v1 a 0 pwl(0 0 2u 1 1u 0)", 2, "goes back in time")]
    [InlineData("v1 a 0 pwl(0 0 2u 1 3u 0) r=1u", 2, "one of its times")]
    [InlineData("v1 a 0 pulse(0 1 0 1n 1n -1u 2u)", 2, "negative")]
    public void A_faulty_circuit_is_refused_with_its_line_and_cause(string lines, int line, string cause)
    {
        var fault = Assert.Throws<InputException>(() => TestCircuit.Compile(lines));
        Assert.Contains(cause, fault.Message);
        Assert.Equal(line, fault.Location?.Line);
    }

    [Theory]
    [InlineData("v1 input 0 1\nr0 input 0 1k\nr1 inptu 0 1k", "Node 'inptu' is connected only to 'r1'. Did you mean 'input'?")]
    [InlineData("v1 a 0 1\nr0 a 0 1k\nr1 b c 1k\nc1 b c 1p\nc2 c d 1p", "Nodes 'b', 'c', 'd' float")]
    [InlineData("v1 a 0 1\nr1 a 0 1k ac=2k", "ac= is ignored")]
    [InlineData("v1 a 0 1\nr1 a 0 poly\n.model poly r rsh=10 tnomm=25", "Did you mean 'tnom'?")]
    [InlineData("v1 a 0 pulse(0 1 0 1u 1u 3u 4u)\nr1 a 0 1k", "cut short")]
    public void A_doubtful_circuit_gets_one_warning(string lines, string warning) =>
        Assert.Contains(warning, Assert.Single(TestCircuit.Compile(lines).Warnings));

    [Fact]
    public void An_unloaded_probe_is_no_loose_end() => Assert.Empty(TestCircuit.Compile("v1 a 0 1\ne1 out 0 a 0 2").Warnings);

    [Fact]
    public void Nodes_reached_only_by_capacitors_and_current_sources_form_islands()
    {
        const string Lines = "v1 a 0 1\nc1 a b 1p\nr1 b c 1k\nc2 c d 1p\ni1 0 d 1p\ni2 b c 1p\ng1 e 0 a 0 1u\nc3 e 0 1p";
        Circuit circuit = TestCircuit.Compile(Lines);
        Assert.Equal(["b c", "d"],
            circuit.Islands.Select(island => string.Join(' ', island.Nodes.Select(n => circuit.Unknowns[n].Name))));
        Assert.Equal(["", "i1"], circuit.Islands.Select(island => string.Join(' ', island.Feeds.Select(feed => feed.Name))));
        Assert.Empty(TestCircuit.Compile(Lines + "\n.options rshunt=1e12").Islands);
    }

    [Fact]
    public void Initial_values_name_their_unknowns()
    {
        Circuit circuit = TestCircuit.Compile("c1 a b 1p ic=2\nl1 b 0 1m ic=3m");
        Assert.Equal([("v(a)", "v(b)", 2), ("i(l1)", "v(0)", 3e-3)],
            circuit.InitialValues.Select(value =>
                (circuit.Unknowns[value.Plus].Label, circuit.Unknowns[value.Minus].Label, value.Value)));
    }
}
