using System.Text.Json;
using Chopsim.Analyses;
using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Cli.Reports;

/// <summary>The members of <c>run --json</c>.</summary>
internal static class RunJson
{
    public static void Write(Utf8JsonWriter json, RunResult result)
    {
        json.WriteStartObject("measurements");
        foreach (var (name, value) in result.Measurements)
            json.WriteValue(name, value);
        json.WriteEndObject();
        json.WriteStartArray("analyses");
        foreach (var (analysis, step) in result.Analyses.Zip(result.Steps))
            WriteAnalysis(json, analysis, step);
        json.WriteEndArray();
        if (result.Printed.Length > 0)
            json.WriteString("printed", result.Printed);
    }

    private static void WriteAnalysis(Utf8JsonWriter json, AnalysisResult analysis, IReadOnlyDictionary<string, double> step)
    {
        json.WriteStartObject();
        json.WriteString("type", analysis.Type);
        if (step.Count > 0)
        {
            json.WriteStartObject("step");
            foreach (var (name, value) in step)
                json.WriteValue(name, value);
            json.WriteEndObject();
        }
        if (analysis is SteadyState orbit)
        {
            json.WriteValue("fundamental", orbit.Fundamental);
            json.WriteBoolean("stable", orbit.IsStable);
            json.WriteValue("largest_multiplier", orbit.LargestMultiplier);
        }
        if (analysis is LoopGainResult loop)
        {
            json.WriteBoolean("stable", loop.IsStable);
            json.WriteValue("phase_margin", loop.PhaseMargin);
            json.WriteValue("unity_gain_frequency", loop.UnityGainFrequency);
            json.WriteValue("gain_margin", loop.GainMargin);
        }
        if (analysis is SensitivityResult sensitivities)
        {
            json.WriteVector(sensitivities.Values);
            json.WriteStartObject("parameters");
            foreach (VariedParameter parameter in sensitivities.Parameters)
                json.WriteValue(parameter.Name, parameter.Value);
            json.WriteEndObject();
        }
        json.WriteStartObject("vectors");
        foreach (ResultVector vector in analysis.Vectors)
            json.WriteVector(vector);
        json.WriteEndObject();
        if (analysis is NoiseResult noise)
        {
            json.WriteStartObject("contributors");
            foreach (NoiseContributor contributor in noise.Contributors)
                json.WriteValues(contributor.Element, Enumerable.Range(0, contributor.White.Count).Select(contributor.Total));
            json.WriteEndObject();
        }
        json.WriteEndObject();
    }
}
