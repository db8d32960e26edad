using System.CommandLine;
using System.Text.Json;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class ListCommand : CliCommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "An amplifier whose parameters to list.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ListCommand() : base("list", "List the built-in amplifiers, or the parameters of one.")
    {
        Add(name);
        this.AddProcessOption();
        this.AddPdkOption();
        this.AddJsonOption();
    }

    public override IReadOnlyList<string> Examples => ["chopsim list", "chopsim list compact-ccia"];

    public override ExitCode Run(Invocation call)
    {
        BuiltInAmplifier? chosen = call.Value(name) is { } given ? BuiltInAmplifier.Get(given).OnProcess(call.Process) : null;
        var all = BuiltInAmplifier.All
            .Where(amplifier => call.Process is null || amplifier.Processes.Contains(OpenProcess.Get(call.Process)))
            .Select(amplifier => amplifier.OnProcess(call.Process)).ToList();
        if (call.Json)
            call.WriteJson(json => WriteJson(json, chosen is null ? all : [chosen]));
        else if (chosen is null)
            WriteAmplifiers(call.Out, all);
        else
            WriteParameters(call.Out, chosen);
        return ExitCode.Done;
    }

    private static void WriteAmplifiers(TextWriter output, IEnumerable<BuiltInAmplifier> amplifiers)
    {
        var table = new TextTable("Amplifier", "Architecture", "--process") { Left = [0, 1, 2] };
        foreach (BuiltInAmplifier amplifier in amplifiers)
            table.Add(amplifier.Name, amplifier.Summary, string.Join(", ", amplifier.Processes.Select(each => each.Name)));
        table.Write(output);
        output.WriteLine("\n'chopsim datasheet NAME' measures one, 'list NAME' shows its parameters, 'new NAME' its deck.");
    }

    private static void WriteParameters(TextWriter output, BuiltInAmplifier amplifier)
    {
        output.WriteLine($"{amplifier.Name}: {amplifier.Summary}\nAfter {amplifier.Source}\n");
        IReadOnlyDictionary<string, double> values = amplifier.Defaults;
        var table = new TextTable("Parameter", "Value", "Origin", "Meaning") { Left = [0, 2, 3] };
        foreach (AmplifierParameter parameter in amplifier.Parameters)
        {
            table.Add(parameter.Name, parameter.Default.StartsWith('{') ? Spelt(values[parameter.Name]) : parameter.Default,
                Word(parameter.Provenance) + (parameter.IsFitted ? ", fitted" : ""),
                parameter.Description + (parameter.Choices is null ? "" : $" [{parameter.Choices}]"));
        }
        table.Write(output);
        output.WriteLine("\nChange one with --set NAME=VALUE.");

        // As --set reads it, where M is milli.
        static string Spelt(double value) =>
            Engineering.Brief(value).Replace(" ", "").Replace("M", "meg").Replace('µ', 'u').ToLowerInvariant();
    }

    private static void WriteJson(Utf8JsonWriter json, IEnumerable<BuiltInAmplifier> amplifiers)
    {
        json.WriteStartArray("amplifiers");
        foreach (BuiltInAmplifier amplifier in amplifiers)
        {
            IReadOnlyDictionary<string, double> values = amplifier.Defaults;
            json.WriteStartObject();
            json.WriteString("name", amplifier.Name);
            json.WriteString("summary", amplifier.Summary);
            json.WriteString("source", amplifier.Source);
            json.WriteString("process", amplifier.Process?.Name);
            json.WriteStartArray("processes");
            foreach (OpenProcess process in amplifier.Processes)
                json.WriteStringValue(process.Name);
            json.WriteEndArray();
            json.WriteStartArray("parameters");
            foreach (AmplifierParameter parameter in amplifier.Parameters)
            {
                json.WriteStartObject();
                json.WriteString("name", parameter.Name);
                json.WriteValue("value", values[parameter.Name]);
                json.WriteString("provenance", Word(parameter.Provenance));
                json.WriteBoolean("fitted", parameter.IsFitted);
                json.WriteString("description", parameter.Description);
                json.WriteString("choices", parameter.Choices);
                json.WriteEndObject();
            }
            json.WriteEndArray();
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static string Word(Provenance provenance) => provenance.ToString().ToLowerInvariant();
}
