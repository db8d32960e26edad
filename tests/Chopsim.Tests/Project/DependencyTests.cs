using System.Reflection;
using System.Runtime.CompilerServices;

namespace Chopsim.Tests.Project;

public class DependencyTests
{
    /// <summary>Each project's folders. One, with its subfolders, may use only those before it and the project's root.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Chopsim"] = ["Numerics", "Results", "Netlists", "Devices", "Circuits", "Analyses", "Scripting"],
        ["Chopsim.Amplifiers"] =
        [
            "Figures", "Processes", "Bench", "DeviceCharts", "Specifications", "Diagrams", "Catalog", "Variation", "Design",
            "Reproduction", "Recordings", "Playback",
        ],
        ["Chopsim.Cli"] = ["Reports", "Commands"],
    };

    public static TheoryData<string> Projects => [.. Layers.Keys];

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

    [Theory, MemberData(nameof(Projects))]
    public void A_project_s_folders_depend_one_way(string project)
    {
        var uses = Uses(project).Where(use => use.From != "" && use.To != "").ToList();

        Assert.All(SourceTypes.Of(project).Values.Except([""]),
            folder => Assert.True(Layer(folder) >= 0, $"{folder} has no place among the layers"));
        Assert.Contains(uses, use => Layer(use.To) < Layer(use.From));
        Assert.All(uses, use => Assert.True(Layer(use.To) <= Layer(use.From), use.Text));

        int Layer(string folder) => Array.IndexOf(Layers[project], folder.Split('/')[0]);
    }

    [Fact]
    public void Every_type_is_found_in_a_folder_and_has_a_name_of_its_own()
    {
        Type[] found = [.. Layers.Keys.SelectMany(project => SourceTypes.Of(project).Keys)];
        var written = Layers.Keys.SelectMany(project => Assembly.Load(project).GetTypes())
            .Where(type => !type.IsNested && type.Namespace?.StartsWith("Chopsim", StringComparison.Ordinal) == true);

        Assert.Empty(written.Except(found));
        Assert.Empty(found.CountBy(type => type.Name).Where(name => name.Value > 1).Select(name => name.Key));
    }

    private static IEnumerable<(string From, string To, string Text)> Uses(string project)
    {
        Dictionary<Type, string> folders = SourceTypes.Of(project);
        return from user in folders
               from used in SourceTypes.UsedBy(user.Key)
               where folders.ContainsKey(used)
               select (user.Value, folders[used], $"{user.Value}/{user.Key.Name} uses {folders[used]}/{used.Name}");
    }
}
