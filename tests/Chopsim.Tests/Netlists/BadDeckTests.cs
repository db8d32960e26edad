using Chopsim.Netlists;

namespace Chopsim.Tests.Netlists;

public class BadDeckTests
{
    [Theory]
    [InlineData("r1 a 0 {rlaod}\n.param rload=1", "Did you mean 'rload'?")]
    [InlineData("r1 a 0 {sqr t(2)}", "expected '}'")]
    [InlineData("r1 a 0 {sqtr(2)}", "Did you mean 'sqrt'?")]
    [InlineData("r1 a 0 {1/0}", "not a finite number")]
    [InlineData("r1 a 0 1,5k", "unexpected '5k'")]
    [InlineData("r1 a 0", "needs two nodes and a value")]
    [InlineData("v1 a 0 pluse(0 1)", "Did you mean 'pulse'?")]
    [InlineData("v1 a 0 trnoise(1 1n)", "not supported")]
    [InlineData("v1 a 0 {v(b)}", "must be a constant")]
    [InlineData("x1 a ampp\n.subckt amp a\n.ends", "Did you mean 'amp'?")]
    [InlineData("x1 a b amp\n.subckt amp a\n.ends", "has 2 nodes")]
    [InlineData("m1 d g s b nmso\n.model nmos nmos", "Did you mean 'nmos'?")]
    [InlineData("m1 d g s b n l=9u w=1u\n.model n.1 nmos lmin=1u lmax=2u wmin=0 wmax=1", "no bin for l = 9 µm")]
    [InlineData("d1 a 0 n\n.model n nmos", "type d")]
    [InlineData("a1 [a] [b] bridge", "XSPICE")]
    [InlineData("n1 d g s b psp", "OSDI")]
    [InlineData("e1 a 0 laplace {v(b)} {1/(1+s)}", "laplace")]
    [InlineData(".trna 1n 1u", "Did you mean '.tran'?")]
    [InlineData(".tran 1n", ".tran step stop")]
    [InlineData(".ac dec 10 1 1MHz", "millihertz")]
    [InlineData(".dc v1 0 1 -0.1", "never leads")]
    [InlineData(".dc v1 0 1 1n", "limit")]
    [InlineData(".subckt open a", "no .ends")]
    [InlineData(".if (1)", "no .endif")]
    [InlineData(".control\nop", "no .endc")]
    [InlineData(".param a={b} b={a}\nr1 x 0 {a}", "a -> b -> a")]
    [InlineData("r1 x 0 {f(1)}\n.func f(x) {f(x)}", "calls itself")]
    [InlineData(".include nothing.lib", "no file 'nothing.lib'")]
    [InlineData(".temp -300", "absolute zero")]
    public void A_fault_names_its_line_and_cause(string lines, string cause)
    {
        string message = Refusal(lines);
        Assert.StartsWith("deck:2: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void An_unknown_parameter_cannot_be_set()
    {
        var options = new DeckOptions { Parameters = new Dictionary<string, string> { ["gian"] = "2" } };
        Assert.Contains(
            "Did you mean 'gain'?", Assert.Throws<InputException>(() => Deck.Parse("t\n.param gain=1", options)).Message);
    }

    [Fact]
    public void Cycles_are_named()
    {
        Assert.Contains("a -> b -> a", Refusal("x1 a\n.subckt a\nx1 b\n.ends\n.subckt b\nx1 a\n.ends"));
        Assert.Contains("contain itself", Refusal("x1 a\n.subckt a\n.if (1)\nx1 a\nx2 a\n.endif\n.ends"));
        Assert.Contains("a -> b -> a", Refusal(".include a", new() { ["a"] = ".include b", ["b"] = ".include a" }));
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        Assert.Contains("limit of 200", Refusal($"r1 a 0 {{{new string('(', 100_000)}1{new string(')', 100_000)}}}"));
        Assert.Contains("limit of 200", Refusal($"r1 a 0 {{{new string('-', 100_000)}1}}"));
        Assert.Matches("limit|too deeply", Refusal($"r1 a 0 {{1{Repeat(300_000, _ => "+1")}}}"));
        Assert.Contains("limit of 200", Refusal($"r1 a 0 {Repeat(300_000, _ => "( ")}1"));
        Assert.Contains("2,000 words", Refusal($"v1 a 0 {Repeat(5000, _ => "dc ")}"));
        Assert.Contains("10,000 instances", Refusal("x1 s\n.subckt s n=40\n.if (n)\nx1 s n={n-1}\nx2 s n={n-1}\n.endif\n.ends"));
        Assert.Contains("limit of 500", Refusal($"r1 a 0 {{p0}}\n{Repeat(1000, i => $".param p{i}={{p{i + 1}}}\n")}"));
        Assert.Contains("100,000 operations",
            Refusal($"r1 a 0 {{f0(1)}}\n.func f60(x) x\n{Repeat(60, i => $".func f{i}(x) f{i + 1}(x)+f{i + 1}(x)\n")}"));
        Assert.Contains("250,000 elements",
            Refusal($"x1 s0\n.subckt s60\n.ends\n{Repeat(60, i => $".subckt s{i}\nx1 s{i + 1}\nx2 s{i + 1}\n.ends\n")}"));
        Assert.Contains("limit of 100", Refusal($"x1 s0\n{Repeat(5000, i => $".subckt s{i}\nx1 s{i + 1}\n.ends\n")}"));
        Assert.Contains(
            "limit of 50", Refusal(".include 0", Enumerable.Range(0, 99).ToDictionary(i => $"{i}", i => $".include {i + 1}")));
        Assert.Contains("20,000 includes", Refusal(".include 0",
            Enumerable.Range(0, 41).ToDictionary(i => $"{i}", i => i == 40 ? "" : $".include {i + 1}\n.include {i + 1}")));

        static string Repeat(int count, Func<int, string> line) => string.Concat(Enumerable.Range(0, count).Select(line));
    }

    [Fact]
    public void Files_that_are_no_netlists_are_refused()
    {
        using var folder = new ScratchFolder();
        using (FileStream large = File.Create(folder.PathOf("large")))
            large.SetLength(129 << 20);
        Assert.Contains("128 MB", Refusal($".include {folder.PathOf("large")}"));
        Assert.Contains("binary", Refusal($".include {folder.Write("binary", "\u007fELF\0\0\0")}"));
        Assert.Contains("folder", Refusal($".include {folder.Root}"));
    }

    private static string Refusal(string lines, Dictionary<string, string> files = null) =>
        Assert.Throws<InputException>(() => Deck.Parse($"t\n{lines}", new DeckOptions { Files = files ?? [] })).Message;
}
