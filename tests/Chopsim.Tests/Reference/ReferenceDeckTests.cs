using System.Numerics;
using System.Text.Json;

namespace Chopsim.Tests.Reference;

/// <summary>Runs tests/reference with default settings, against answers that were computed without Chopsim.</summary>
public class ReferenceDeckTests
{
    private static readonly string[] Groups = ["", "switched/", "gf180/"];

    public static TheoryData<string> Decks =>
        [.. Groups.SelectMany(folder => Answers(folder).EnumerateObject().Select(deck => folder + deck.Name))];

    [Theory]
    [MemberData(nameof(Decks))]
    public void A_deck_gives_its_expected_answers(string deck)
    {
        string folder = Path.GetDirectoryName(deck);
        JsonElement want = Answers(folder).GetProperty(Path.GetFileName(deck));
        string[] pdk = folder == "gf180" ? ["--pdk", Folders.Shared("pdk")] : [];
        var analyses = CommandLine.Json(["run", Folders.Repository($"tests/reference/{deck}"), .. pdk])
            .GetProperty("analyses").EnumerateArray().ToDictionary(analysis => analysis.GetProperty("type").GetString());

        // Linear decks have exact answers. Those of the others come from ngspice, and are held less tightly.
        bool exact = Number(want, "largest_multiplier") is not null;
        CheckSteadyState(analyses["pss"], want);
        CheckGains(analyses["pac"], want, exact ? 0.001 : 0.005);
        CheckNoise(analyses["pnoise"], want, exact ? 0.005 : 0.02);
    }

    private static void CheckSteadyState(JsonElement pss, JsonElement want)
    {
        string output = want.GetProperty("output").GetString();
        Assert.Equal(Number(want, "largest_multiplier") is not >= 1, pss.GetProperty("stable").GetBoolean());
        if (Number(want, "largest_multiplier") is { } multiplier)
            Near.Equal(multiplier, Number(pss, "largest_multiplier").Value, 0, 0.05 * Math.Abs(1 - multiplier) + 1e-6);
        if (want.TryGetProperty("pss", out JsonElement orbit))
        {
            double ripple = Number(orbit, "first_harmonic").Value;
            Near.Equal(ripple, 2 * Harmonic(pss, output, 1).Magnitude, 0.02, 1e-6, "ripple");
            if (Number(orbit, "mean") is { } mean)
                Near.Equal(mean, Harmonic(pss, output, 0), 0.01, 1e-3 * ripple + 1e-6, "mean");
        }
        if (Number(want, "supply_current") is { } current)
            Near.Equal(current, -Harmonic(pss, "i(vdd)", 0), 0.01, 0, "supply current");
    }

    private static void CheckGains(JsonElement pac, JsonElement want, double outputTolerance)
    {
        foreach (JsonProperty signal in want.GetProperty("pac").EnumerateObject())
        {
            double tolerance = signal.Name == want.GetProperty("output").GetString() ? outputTolerance : 0.01;
            foreach (var (frequency, gain) in Values(want.GetProperty("frequency")).Zip(Values(signal.Value)))
                Near.Equal(gain, Vector(pac, signal.Name)[Point(pac, frequency)], tolerance, 0, $"{signal.Name} at {frequency}");
        }
    }

    private static void CheckNoise(JsonElement pnoise, JsonElement want, double tolerance)
    {
        if (!want.TryGetProperty("onoise", out JsonElement densities))
            return;
        foreach (var (i, frequency) in Values(want.GetProperty("frequency")).Index())
        {
            int point = Point(pnoise, frequency);
            double density = densities[i].GetDouble();
            Near.Equal(density, Vector(pnoise, "onoise_spectrum")[point], tolerance, 0, $"noise at {frequency.Real} Hz");
            if (!want.TryGetProperty("largest_contributor", out JsonElement largest))
                continue;
            string element = largest[i].GetProperty("element").GetString();
            double share = pnoise.GetProperty("contributors").GetProperty(element)[point].GetDouble() / (density * density);
            Near.Equal(Number(largest[i], "share").Value, share, 0, 0.015, $"share of {element} at {frequency.Real} Hz");
        }
    }

    private static JsonElement Answers(string folder) =>
        JsonElement.Parse(File.ReadAllText(Folders.Repository($"tests/reference/{folder}/expected.json")));

    private static double? Number(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) ? value.GetDouble() : null;

    private static Complex[] Values(JsonElement array) =>
    [
        .. array.EnumerateArray().Select(item =>
            item.ValueKind == JsonValueKind.Array ? new Complex(item[0].GetDouble(), item[1].GetDouble()) : item.GetDouble()),
    ];

    private static Complex[] Vector(JsonElement analysis, string name) =>
        name.Split(',') is [string plus, string minus]
            ? [.. Vector(analysis, plus + ")").Zip(Vector(analysis, "v(" + minus), Complex.Subtract)]
            : Values(analysis.GetProperty("vectors").GetProperty(name));

    private static int Point(JsonElement analysis, Complex frequency) =>
        Vector(analysis, "frequency").Index().Single(point => Complex.Abs(point.Item / frequency - 1) < 1e-5).Index;

    // By the trapezoidal rule on the printed points, as a user's script would take it.
    private static Complex Harmonic(JsonElement pss, string name, int k)
    {
        Complex[] time = Vector(pss, "time");
        Complex period = time[^1] - time[0];
        Complex[] y =
            [.. Vector(pss, name).Zip(time, (value, t) => value * Complex.Exp(-Complex.ImaginaryOne * Math.Tau * k * t / period))];
        return Enumerable.Range(1, y.Length - 1).Select(i => (time[i] - time[i - 1]) * (y[i] + y[i - 1]) / 2)
            .Aggregate(Complex.Add) / period;
    }
}
