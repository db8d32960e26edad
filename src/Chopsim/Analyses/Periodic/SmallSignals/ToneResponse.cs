using System.Numerics;
using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>The periodic response to one input at one frequency, kept at every instant so that it can serve as a swing.</summary>
internal sealed class ToneResponse
{
    private const int MostRounds = 4;
    private const double SettledChange = 0.2;

    // Averaging changes a few capacitances a little. If the largest swing grows so much, it has made some node unstable.
    private const double MostGrowth = 10;

    private readonly Complex[][] byInstant;

    public ToneResponse(Orbit orbit, Forcing input, double frequency, Signal[] signals)
    {
        var drive = new Drive(orbit, input, [frequency], [0]);
        var projection = new Projection(drive, signals, 0);
        byInstant = new Complex[Radau.Stages * orbit.Steps.Length][];
        new Propagator(orbit).Periodic(drive, (index, solution) =>
        {
            projection.Visit(index, solution);
            for (int stage = 0; stage < Radau.Stages; stage++)
            {
                Complex phasor = Complex.FromPolarCoordinates(1, Math.Tau * frequency * orbit.Steps[index].Time(stage));
                Complex[] x = byInstant[Radau.Stages * index + stage] = new Complex[orbit.Size];
                for (int i = 1; i < x.Length; i++)
                    x[i] = solution[i][stage][0] + phasor * (drive.Particular(index)?.Envelope[i][stage][0] ?? 0);
            }
        });
        Values = Array.ConvertAll(projection.Values, value => value[0]);
    }

    /// <summary>The signals' parts at the input's own frequency.</summary>
    public Complex[] Values { get; }

    private double LargestSwing => byInstant.Max(x => x.Max(value => Math.Abs(value.Real) + Math.Abs(value.Imaginary)));

    /// <summary>
    /// The gain for a tone of some peak, by describing functions: each kink is averaged over the swing that the tone gives it.
    /// The swings hardly depend on that averaging, so it repeats only while the gain still changes much.
    /// </summary>
    public static Complex Gain(Orbit orbit, Factoriser factoriser, Forcing input, double frequency, double peak, Signal output)
    {
        var response = new ToneResponse(orbit, input, frequency, [output]);
        for (int round = 0; round < MostRounds && orbit.Context.HasModelKinks; round++)
        {
            ToneResponse earlier = response;
            Orbit averaged = Linearisation.Factored(
                Linearisation.Unfactored(orbit, Swing.Laboratory), factoriser,
                (step, stage) => earlier.SwingAt(step, stage, peak));
            response = new ToneResponse(averaged, input, frequency, [output]);
            if (!(response.LargestSwing <= MostGrowth * earlier.LargestSwing))
                return earlier.Values[0];
            if ((response.Values[0] - earlier.Values[0]).Magnitude <= SettledChange * response.Values[0].Magnitude)
                break;
        }
        return response.Values[0];
    }

    public Swing SwingAt(int step, int stage, double peak) =>
        new(Array.ConvertAll(byInstant[Radau.Stages * step + stage], value => peak * value));
}
