namespace Chopsim.Results;

/// <summary>Reads the spellings <c>v(a)</c>, <c>v(a,b)</c> and <c>i(element)</c>.</summary>
internal static class SignalName
{
    public const string Ground = "v(0)";

    /// <summary>The two vector names whose difference the signal is. Any other name is its own first term.</summary>
    public static (string Plus, string Minus) Terms(string signal)
    {
        string name = signal.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();
        if (!name.StartsWith("v(", StringComparison.Ordinal) || !name.EndsWith(')'))
            return (name, Ground);
        string[] nodes = name[2..^1].Split(',', 2);
        return (Voltage(nodes[0]), nodes.Length > 1 ? Voltage(nodes[1]) : Ground);
    }

    private static string Voltage(string node) => node == "gnd" ? Ground : $"v({node})";
}
