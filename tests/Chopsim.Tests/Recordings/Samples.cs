using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Tests.Recordings;

internal static class Samples
{
    public static double[] Of(Recording recording, int channel = 0) =>
        [.. recording.Read([recording.Channels[channel]]).SelectMany(block => block[0].ToArray())];

    /// <summary>NaN is expected only where it is listed.</summary>
    public static void Equal(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double absolute = 1e-15)
    {
        Assert.Equal(expected.Select(double.IsNaN), actual.Select(double.IsNaN));
        foreach (var (wanted, found) in expected.Zip(actual).Where(pair => !double.IsNaN(pair.First)))
        {
            if (Math.Abs(wanted - found) > absolute)
                Near.Equal(wanted, found, 1e-14, absolute, "a sample");
        }
    }

    public static string Refusal(string path, RecordingOptions options = null) =>
        Assert.Throws<InputException>(() => Of(Recording.Open(path, options))).Message;
}
