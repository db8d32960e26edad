using Chopsim.Amplifiers.Playback.Figures;
using Chopsim.Amplifiers.Playback.Signals;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Analyses;
using Chopsim.Analyses.Streaming;

namespace Chopsim.Amplifiers.Playback;

/// <summary>
/// One pass through a programme, a block of clock periods at a time: recording to knots, knots through the circuit, and its
/// means to samples. Where the output could differ from it, the small-signal response to the recording alone runs alongside.
/// </summary>
internal sealed class Performance : IDisposable
{
    private const int BlockSegments = 2048, TraceBudget = 700_000;

    private readonly Programme programme;
    private readonly SimulationOptions simulation;
    private readonly StreamingSimulator stream;
    private readonly StreamingSimulator? ideal;
    private readonly RecordedSignal[] signals;
    private readonly RecordedSignal? motion;
    private readonly OutputSampler[] outputs, idealOutputs;
    private readonly ChannelMeter[] meters;
    private readonly AmplifierNoise? noise;
    private readonly SpanLog log;
    private readonly double[] knots, means, frame;
    private readonly long[] missing;
    private readonly int channels, inputs, blockPeriods;
    private readonly double interval, origin;
    private long emitted, inGaps;
    private int gap;

    public Performance(Programme programme, StreamingSimulator stream, double[] gains, SimulationOptions simulation)
    {
        (this.programme, this.stream, this.simulation, channels) = (programme, stream, simulation, gains.Length);
        inputs = channels + (programme.Disturbances.HasCommonMode ? 1 : 0);
        (interval, blockPeriods) = (stream.Period / stream.Segments, Math.Max(1, BlockSegments / stream.Segments));
        // The filters reach back before time zero, and the clock keeps the deck's own phase.
        double leadIn = SincKernel.Half / programme.Channels.Min(channel => channel.Rate);
        origin = stream.Phase - Math.Ceiling((leadIn + stream.Phase) / stream.Period) * stream.Period;

        RecordedSignal Open(Recording recording, RecordingChannel channel, double start) =>
            new(recording, channel, start, interval, origin, simulation.Cancellation);
        signals = [.. programme.Channels.Select(channel => Open(programme.Recording, channel, Options.Start))];
        motion = Options.Motion is { } second ? Open(second.Recording, second.Channel, 0) : null;
        ideal = stream.IsLinear && !programme.Disturbances.Any ? null : stream.Linearised();
        SincKernel kernel = OutputSampler.Kernel(programme.Rate, interval);
        OutputSampler[] Samplers() => [.. gains.Select(_ => new OutputSampler(kernel, programme.Rate, interval, origin))];
        outputs = Samplers();
        idealOutputs = ideal is null ? outputs : Samplers();
        meters = [.. programme.Channels.Zip(gains, (channel, gain) => new ChannelMeter(channel.Label, gain,
            Options.KeepsTraces ? new ChannelMeter.TraceKeeper(programme.Samples, programme.Rate, TraceBudget / channels)
                : null))];
        noise = Options.Noise ? new AmplifierNoise(programme, stream, simulation.Seed) : null;
        log = new SpanLog(channels, stream.Period, programme.Duration);
        (knots, means) = (new double[(blockPeriods * stream.Segments + 1) * inputs],
            new double[blockPeriods * stream.Segments * channels]);
        (frame, missing) = (new double[channels], new long[channels]);
    }

    private PlaybackOptions Options => programme.Options;

    public PlaybackResult Run(PlaybackSink? sink)
    {
        double[] Levels(double offset) =>
            [.. signals.Select(signal => signal.FirstValue + offset), .. new double[inputs - channels]];
        stream.Settle(Levels(Options.Offset + (motion?.FirstValue * Options.Motion?.Scale ?? 0)));
        ideal?.Settle(Levels(0));
        long total = (long)Math.Ceiling(((programme.Samples + SincKernel.Half) / programme.Rate - origin) / stream.Period);
        for (long done = 0; done < total; done += blockPeriods)
        {
            double time = origin + done * stream.Period;
            int periods = (int)Math.Min(blockPeriods, total - done);
            noise?.Follow(time);
            PlayBlock(time, periods);
            Emit(Math.Min(programme.Samples, OutputSampler.Complete(time + periods * stream.Period, programme.Rate)), sink);
            Array.ForEach(signals, signal => signal.Release(Math.Min(time, emitted / programme.Rate)));
            motion?.Release(time);
            if (done / blockPeriods % 64 == 0)
                Report(time);
        }
        return new PlaybackResult
        {
            Duration = programme.Duration,
            Rate = programme.Rate,
            Channels = [.. meters.Select((meter, channel) => meter.Finish(log.Saturated(channel)))],
            Spans = log.Spans(),
            Models = stream.Models,
            Trials = stream.Trials,
            Warnings = [.. Warnings()],
        };
    }

    public void Dispose()
    {
        Array.ForEach(signals, signal => signal.Dispose());
        motion?.Dispose();
    }

    private void PlayBlock(double time, int periods)
    {
        int segments = periods * stream.Segments;
        Span<double> block = knots.AsSpan(0, (segments + 1) * inputs);
        block.Clear();
        for (int channel = 0; channel < channels; channel++)
            signals[channel].AddKnots(time, interval, block[channel..], inputs);
        if (ideal is not null)
            Pass(ideal, idealOutputs, time, periods);
        for (int channel = 0; channel < channels; channel++)
            motion?.AddKnots(time, interval, block[channel..], inputs, Options.Motion!.Scale);
        programme.Disturbances.AddKnots(time, interval, block, channels);
        Pass(stream, outputs, time, periods);
    }

    private void Pass(StreamingSimulator through, OutputSampler[] samplers, double time, int periods)
    {
        Span<double> block = means.AsSpan(0, periods * stream.Segments * channels);
        for (int done = 0; done < periods;)
        {
            double now = time + done * stream.Period;
            StreamRun run;
            try
            {
                run = through.Advance(knots.AsSpan(done * stream.Segments * inputs),
                    block[(done * stream.Segments * channels)..]);
            }
            catch (ConvergenceException failure)
            {
                throw new ConvergenceException(
                    $"The playback stopped at {now:G7} s. Within that clock period: {failure.Message}");
            }
            done += run.Periods;
            if (through == stream)
                log.Add(now, run);
            if (run.IsIntegrated)
                Report(now);
        }
        for (int channel = 0; channel < channels; channel++)
            samplers[channel].Add(time, block[channel..], channels);
    }

    private void Emit(long until, PlaybackSink? sink)
    {
        for (; emitted < until; emitted++)
        {
            double time = emitted / programme.Rate;
            int absent = 0;
            for (int channel = 0; channel < channels; channel++)
            {
                double recorded = signals[channel].At(time), added = noise?.Next(channel) ?? 0;
                frame[channel] = double.IsNaN(recorded) ? recorded : outputs[channel][emitted] + added;
                meters[channel].Add(recorded, frame[channel], added, idealOutputs[channel][emitted]);
                if (double.IsNaN(recorded))
                    (absent, missing[channel]) = (absent + 1, missing[channel] + 1);
            }
            if (absent == channels && IsInGap(Options.Start + time))
                inGaps++;
            else
                sink?.Invoke(time, frame);
        }
        foreach (OutputSampler sampler in outputs.Concat(ideal is null ? [] : idealOutputs))
            sampler.Release(until);
    }

    private bool IsInGap(double time)
    {
        IReadOnlyList<RecordingGap> gaps = programme.Recording.Gaps;
        double slack = 0.501 / programme.Channels.Max(channel => channel.Rate);
        while (gap < gaps.Count && gaps[gap].Start + gaps[gap].Duration < time)
            gap++;
        return gap < gaps.Count && time >= gaps[gap].Start - slack;
    }

    private void Report(double time) =>
        simulation.Progress?.Report($"playback: {Math.Max(0, time):F1} of {programme.Duration:F1} s");

    private IEnumerable<string> Warnings()
    {
        const string Treatment = "The amplifier is given a straight line there, and its output is left out.";
        var (name, rate) = (programme.Recording.Name, programme.Rate);
        if (inGaps > 0)
            yield return $"{name}: {inGaps / rate:G6} s lie in gaps. {Treatment}";
        foreach (var (channel, count) in programme.Channels.Zip(missing).Where(each => each.Second > inGaps))
            yield return $"{name}: '{channel.Label}' has missing samples for {(count - inGaps) / rate:G6} s. {Treatment}";
        if (motion is { IsBroken: true })
            yield return $"{Options.Motion!.Recording.Name}: gaps and missing samples are bridged by straight lines.";
        if (log.IsCoarse)
            yield return "There are too many saturated or nonlinear spans to list, so those close together are joined.";
    }
}
