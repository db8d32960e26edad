using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Project;

public class DependencyTests
{
    /// <summary>The engine's folders. Each may use those of its own layer and of earlier ones.</summary>
    private static readonly string[][] Layers =
        [["Numerics"], ["Results"], ["Netlists"], ["Devices"], ["Circuits"], ["Analyses"], ["Scripting"]];

    [Theory]
    [InlineData("Chopsim", "Chopsim.Amplifiers", "Chopsim.Cli", "System.Console", "System.CommandLine")]
    [InlineData("Chopsim.Amplifiers", "Chopsim.Cli", "System.Console", "System.CommandLine")]
    [InlineData("Chopsim.Cli", "MathNet.Numerics")]
    public void An_assembly_does_not_use_what_it_must_not_know(string assembly, params string[] forbidden) =>
        Assert.Empty(Assembly.Load(assembly).GetReferencedAssemblies().Select(reference => reference.Name).Intersect(forbidden));

    [Theory]
    [InlineData("Chopsim")]
    [InlineData("Chopsim.Amplifiers")]
    public void Only_the_tests_see_a_library_s_internals(string assembly) => Assert.Equal(
        ["Chopsim.Tests"], Assembly.Load(assembly).GetCustomAttributes<InternalsVisibleToAttribute>()
            .Select(friend => friend.AssemblyName));

    [Fact]
    public void The_engine_s_folders_depend_one_way()
    {
        string root = Folders.Repository("src/Chopsim");
        var uses = (
            from folder in Directory.GetDirectories(root)
            from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            from match in Regex.Matches(File.ReadAllText(file), @"\bChopsim\.(\w+)")
            select (File: Path.GetRelativePath(root, file), User: Path.GetFileName(folder),
                Used: match.Groups[1].Value)).ToList();

        Assert.Contains(uses, use => Layer(use.Used) < Layer(use.User));
        Assert.All(uses, use => Assert.True(Layer(use.User) >= 0, $"{use.User} has no place among the layers"));
        Assert.All(uses, use => Assert.True(Layer(use.Used) <= Layer(use.User), $"{use.File} uses {use.Used}"));
    }

    private static int Layer(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder));
}
